name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-2025, macos-15, ubuntu-24.04]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"

      - name: Lint, test, build and self-test
        if: runner.os == 'Linux'
        run: sudo env "PATH=$PATH" bash .ci/run

      - name: Test
        if: runner.os != 'Linux'
        env:
          QT_QPA_FONTDIR: ${{ runner.os == 'Windows' && 'C:/Windows/Fonts' || '' }} # offscreen Qt finds none there
        run: python packaging/bootstrap.py test

      - name: Install Inno Setup
        if: runner.os == 'Windows'
        shell: pwsh
        run: if (-not (Get-Command ISCC -ErrorAction SilentlyContinue)) { choco install innosetup --no-progress -y }

      - name: Build
        if: runner.os != 'Linux'
        env:
          # To sign: fetch the certificate in a step above, and set this variable to a program that uses it.
          CPUE_SIGN: ${{ vars.CPUE_SIGN }}
        run: python packaging/bootstrap.py bundle

      - name: Install, and self-test both programs
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $setup = (Get-Item dist\*-setup.exe).FullName
          $run = Start-Process $setup -ArgumentList '/VERYSILENT', '/SUPPRESSMSGBOXES' -Wait -PassThru
          if ($run.ExitCode) { throw "The installer failed with status $($run.ExitCode)." }
          Get-Item "$env:APPDATA\Microsoft\Windows\Start Menu\Programs\CPUE Workbench.lnk"
          Get-Item 'HKCU:\Software\Classes\.cpue'
          $folder = "$env:LOCALAPPDATA\Programs\CPUE Workbench"
          $env:PATH = "$env:SystemRoot\System32"
          & "$folder\cpue-workbench.exe" self-test
          if ($LASTEXITCODE) { throw 'The self-test failed.' }
          $run = Start-Process "$folder\CPUE Workbench.exe" -ArgumentList 'self-test', '--window' -Wait -PassThru
          Get-Content "$env:LOCALAPPDATA\CPUE Workbench\self-test.txt"
          exit $run.ExitCode

      - name: Unpack and self-test
        if: runner.os == 'macOS'
        run: |
          tar -xf dist/*.tar.gz -C "$RUNNER_TEMP"
          programs="$RUNNER_TEMP/cpue-workbench/CPUE Workbench.app/Contents/MacOS"
          env -i PATH=/nonexistent HOME="$HOME" "$programs/cpue-workbench" self-test --window

      - uses: actions/upload-artifact@v6
        with:
          name: cpue-workbench-${{ runner.os }}
          path: |
            dist/cpue-workbench-*
            dist/SHA256SUMS.txt
          if-no-files-found: error
          compression-level: 0
