# Checks out the caller, starts its databases and runs its tests. See docs/workflow.md.
name: Test with databases

on:
  workflow_call:
    inputs:
      test-command:
        description: Bash that runs the tests, with the connections in its environment.
        type: string
        required: true
      setup-command:
        description: Bash that runs before the databases start, such as `npm ci`.
        type: string
      env:
        description: Variables for every later step, one NAME=value a line.
        type: string
      working-directory:
        description: Where the commands run and relative paths start.
        type: string
        default: .
      runs-on:
        description: A runner label, or JSON for a list of labels or a group.
        type: string
        default: ubuntu-latest
      timeout-minutes:
        description: The time limit of the whole job.
        type: number
        default: 30
      submodules:
        description: Check out the caller's submodules too.
        type: boolean

      node-version:
        description: Set up this version of Node.js.
        type: string
      java-version:
        description: Set up this version of Java.
        type: string
      java-distribution:
        description: The Java distribution.
        type: string
        default: temurin
      java-cache:
        description: Cache the downloads of maven, gradle or sbt.
        type: string
      python-version:
        description: Set up this version of Python.
        type: string
      go-version:
        description: Set up this version of Go.
        type: string

      databases:
        description: A list of images, or a mapping of names to databases.
        type: string
      config:
        description: A file that describes the databases. The default is dbrig.yml, if it exists.
        type: string
      compose:
        description: Compose files whose services are started, one a line.
        type: string
      services:
        description: The services of those files to start. The default is all.
        type: string
      migrations:
        description: The first database's migrations.
        type: string
      migrate-command:
        description: A command that migrates the first database.
        type: string
      fixtures:
        description: The first database's SQL files and data sets.
        type: string
      database:
        description: The first database's name.
        type: string
      username:
        description: The first database's user.
        type: string
      port:
        description: The first database's host port. The default is a free one.
        type: number
      reset:
        description: Install dbrig_reset() in the first database.
        type: boolean
      copies:
        description: Extra identical copies of the first database.
        type: number
      env-presets:
        description: More variables for a framework or client, such as spring or libpq.
        type: string
      runtime:
        description: auto, docker or native.
        type: string
      cache-images:
        description: "Cache images. 'true', 'false' or 'fallback'."
        type: string
      cache-state:
        description: "Cache the migrated, seeded data. 'true', 'false' or 'read-only'."
        type: string
      cache-max-age:
        description: The age at which cached data is no longer used, such as 12h.
        type: string
      prefetch:
        description: Download the images and the likely cached state while setup-command runs.
        type: boolean
        default: true
      logs:
        description: When to upload the servers' logs. on-failure, always or never.
        type: string
      snapshot:
        description: When to add the databases' data to the logs' artifact. on-failure, always or never.
        type: string
      snapshot-limit:
        description: The most that a snapshot may take, such as 500m.
        type: string
      artifact-name:
        description: The name of the artifact that holds the logs.
        type: string
      retention-days:
        description: How long that artifact is kept.
        type: string
      timeout:
        description: How long one phase of one database may take. Seconds, or a time such as 5m.
        type: string

      action-repository:
        description: The owner/name of dbrig. Needed under act and on GitHub Enterprise Server.
        type: string
      action-ref:
        description: The tag, branch or commit of action-repository.
        type: string
      action-path:
        description: A folder of the caller's repository that holds dbrig, used instead of fetching it.
        type: string

    secrets:
      password:
        description: The first database's password. The default is random.
        required: false
      secret-env:
        description: Like the env input, with the values masked.
        required: false
      checkout-token:
        description: Reads the caller and its submodules, where the job's token cannot.
        required: false
      action-token:
        description: Reads dbrig's repository, where that is private.
        required: false

permissions:
  contents: read

jobs:
  test:
    runs-on: ${{ (startsWith(inputs.runs-on, '[') || startsWith(inputs.runs-on, '{')) && fromJSON(inputs.runs-on) || inputs.runs-on }}
    timeout-minutes: ${{ inputs.timeout-minutes }}
    defaults:
      run:
        shell: bash
    steps:
      # In a called workflow `uses: ./` means the caller, and `uses:` takes no expression. So the action is put
      # into the workspace, from the commit that this file came from.
      - name: Locate dbrig
        if: ${{ !inputs.action-path }}
        env:
          REPOSITORY: ${{ inputs.action-repository || job.workflow_repository }}
          REF: ${{ inputs.action-ref || job.workflow_sha }}
        run: |
          if [[ -z $REPOSITORY || -z $REF ]]; then
            echo "::error::This runner does not say where the workflow came from. Set the inputs action-repository and action-ref, or action-path."
            exit 1
          fi

      - name: Set variables
        env:
          PLAIN: ${{ inputs.env }}
          SECRET: ${{ secrets.secret-env }}
        run: |
          set_variables() {
            local source=$1 line number=0
            while IFS= read -r line; do
              number=$((number + 1))
              line=${line%$'\r'}
              [[ ! $line =~ ^[[:space:]]*(#|$) ]] || continue
              if [[ ! $line =~ ^[[:space:]]*([A-Za-z_][A-Za-z0-9_]*)=(.*)$ ]]; then
                echo "::error::Line $number of $source is not NAME=value."
                exit 1
              fi
              local name=${BASH_REMATCH[1]} value=${BASH_REMATCH[2]}
              [[ $source != secret-env || -z $value ]] || echo "::add-mask::${value//%/%25}"
              echo "$name=$value" >>"$GITHUB_ENV"
            done <<<"$2"
          }
          set_variables env "$PLAIN"
          set_variables secret-env "$SECRET"

      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          token: ${{ secrets.checkout-token || github.token }}
          submodules: ${{ inputs.submodules && 'recursive' || 'false' }}
          persist-credentials: false

      - if: inputs.node-version
        uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with:
          node-version: ${{ inputs.node-version }}

      - if: inputs.java-version
        uses: actions/setup-java@b6effb05e454b25005698d916606bdc6ffcbf961 # v5.7.0
        with:
          java-version: ${{ inputs.java-version }}
          distribution: ${{ inputs.java-distribution }}
          cache: ${{ inputs.java-cache }}

      - if: inputs.python-version
        uses: actions/setup-python@5fda3b95a4ea91299a34e894583c3862153e4b97 # v7.0.0
        with:
          python-version: ${{ inputs.python-version }}

      - if: inputs.go-version
        uses: actions/setup-go@b7ad1dad31e06c5925ef5d2fc7ad053ef454303e # v7.0.0
        with:
          go-version: ${{ inputs.go-version }}
          cache-dependency-path: "**/go.sum"

      - name: Fetch dbrig
        if: ${{ !inputs.action-path }}
        uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          repository: ${{ inputs.action-repository || job.workflow_repository }}
          ref: ${{ inputs.action-ref || job.workflow_sha }}
          token: ${{ secrets.action-token || github.token }}
          path: .dbrig-source
          sparse-checkout: dist
          persist-credentials: false

      # The runner skips the pre step of a local action, with a warning. So it becomes a step of its own, whose state
      # is an output. dbrig waits outside the workspace while setup-command runs.
      - name: Prepare the prefetch
        id: prepare
        env:
          ACTION_PATH: ${{ inputs.action-path }}
          WANTED: ${{ inputs.setup-command && inputs.prefetch && 'yes' || '' }}
        run: |
          source=${ACTION_PATH:-$RUNNER_TEMP/dbrig-source}
          if [[ -z $ACTION_PATH ]]; then rm -rf "$source" && mv .dbrig-source "$source"; fi
          [[ $WANTED && -f $source/dist/pre.js ]] || exit 0
          mkdir -p .dbrig-prefetch
          sed -E '/^ +(pre|post):/d; s/^( +main:).*/\1 pre.mjs/' "$source/action.yml" >.dbrig-prefetch/action.yml
          cat >.dbrig-prefetch/pre.mjs <<'END'
          import { pathToFileURL } from 'node:url';
          process.env.GITHUB_STATE = process.env.GITHUB_OUTPUT;
          process.argv[1] = process.env.DBRIG_PRE;
          await import(pathToFileURL(process.argv[1]));
          END
          echo "script=$(cd "$source" && pwd)/dist/pre.js" >>"$GITHUB_OUTPUT"

      - name: Prefetch
        id: prefetch
        if: steps.prepare.outputs.script
        uses: ./.dbrig-prefetch
        env:
          DBRIG_PRE: ${{ steps.prepare.outputs.script }}
        with:
          databases: ${{ inputs.databases }}
          config: ${{ inputs.config }}
          compose: ${{ inputs.compose }}
          services: ${{ inputs.services }}
          runtime: ${{ inputs.runtime }}
          cache-images: ${{ inputs.cache-images }}
          cache-state: ${{ inputs.cache-state }}
          timeout: ${{ inputs.timeout }}
          working-directory: ${{ inputs.working-directory }}

      - name: Set up
        if: inputs.setup-command
        working-directory: ${{ inputs.working-directory }}
        env:
          SETUP_COMMAND: ${{ inputs.setup-command }}
        run: |
          rm -rf "$GITHUB_WORKSPACE/.dbrig-prefetch"
          eval "$SETUP_COMMAND"

      # Only what runs is kept, so that the caller's tools find no foreign tests or settings in the workspace.
      - name: Install dbrig
        env:
          ACTION_PATH: ${{ inputs.action-path }}
        run: |
          SOURCE=${ACTION_PATH:-$RUNNER_TEMP/dbrig-source}
          if [[ ! -f $SOURCE/action.yml || ! -d $SOURCE/dist ]]; then
            echo "::error::There is no action.yml with a dist folder there. Check action-path, or action-repository and action-ref."
            exit 1
          fi
          rm -rf .dbrig-action
          mkdir .dbrig-action
          cp -R -- "$SOURCE"/{package.json,dist} .dbrig-action
          grep -Ev '^ +pre:' "$SOURCE/action.yml" >.dbrig-action/action.yml
          echo '*' >.dbrig-action/.gitignore

      - name: Start the databases
        uses: ./.dbrig-action
        env:
          STATE_prefetch: ${{ steps.prefetch.outputs.prefetch }}
        with:
          databases: ${{ inputs.databases }}
          config: ${{ inputs.config }}
          compose: ${{ inputs.compose }}
          services: ${{ inputs.services }}
          migrations: ${{ inputs.migrations }}
          migrate-command: ${{ inputs.migrate-command }}
          fixtures: ${{ inputs.fixtures }}
          database: ${{ inputs.database }}
          username: ${{ inputs.username }}
          password: ${{ secrets.password }}
          # An input that was left out is 0 or false here, which must not override the config file.
          port: ${{ inputs.port || '' }}
          reset: ${{ inputs.reset || '' }}
          copies: ${{ inputs.copies || '' }}
          env-presets: ${{ inputs.env-presets }}
          runtime: ${{ inputs.runtime }}
          cache-images: ${{ inputs.cache-images }}
          cache-state: ${{ inputs.cache-state }}
          cache-max-age: ${{ inputs.cache-max-age }}
          prefetch: ${{ inputs.prefetch }}
          logs: ${{ inputs.logs }}
          snapshot: ${{ inputs.snapshot }}
          snapshot-limit: ${{ inputs.snapshot-limit }}
          artifact-name: ${{ inputs.artifact-name }}
          retention-days: ${{ inputs.retention-days }}
          timeout: ${{ inputs.timeout }}
          working-directory: ${{ inputs.working-directory }}

      - name: Test
        working-directory: ${{ inputs.working-directory }}
        env:
          TEST_COMMAND: ${{ inputs.test-command }}
        run: eval "$TEST_COMMAND"
