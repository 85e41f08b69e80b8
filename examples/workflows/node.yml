name: Test
on: [push, pull_request]
jobs:
  test:
    uses: OWNER/dbrig/.github/workflows/test-with-databases.yml@v1
    with:
      node-version: "24"
      setup-command: npm install
      test-command: npx vitest run
