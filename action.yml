name: delc
description: Build delc from this checkout, cache it, and check a package of DeL proofs.
inputs:
  working-directory:
    description: The folder to run delc check in.
    default: .
  args:
    description: Arguments for delc check, separated by white space.
    default: --locked --deny-warnings
runs:
  using: composite
  steps:
    - id: prepare
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action" prepare
    - id: binary
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/delc/bin
        key: delc-bin-${{ steps.prepare.outputs.key }}
    - if: steps.binary.outputs.cache-hit != 'true'
      uses: actions/setup-go@v5
      with:
        go-version-file: ${{ github.action_path }}/go.mod
        cache: false
    - if: steps.binary.outputs.cache-hit != 'true'
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action" build
    # Saved at once, since the post step of actions/cache saves nothing after a failed check.
    - if: steps.binary.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/delc/bin
        key: delc-bin-${{ steps.prepare.outputs.key }}
    - uses: actions/cache@v4
      with:
        path: ${{ runner.temp }}/delc/cache
        key: delc-checks-${{ steps.prepare.outputs.key }}-${{ inputs.working-directory }}-${{ github.sha }}
        restore-keys: delc-checks-${{ steps.prepare.outputs.key }}-${{ inputs.working-directory }}-
    - shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        DELC_ARGS: ${{ inputs.args }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action" check
