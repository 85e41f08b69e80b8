name: Test
on: [push, pull_request]
jobs:
  test:
    uses: OWNER/dbrig/.github/workflows/test-with-databases.yml@v1
    with:
      python-version: "3.13"
      setup-command: pip install -r requirements.txt
      test-command: pytest -n 2
