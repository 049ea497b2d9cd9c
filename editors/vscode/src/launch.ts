// Where the server is started. Windows looks for a bare command in the working folder before the PATH.

/**
 * The working folder for `command`: `safe`, which holds nobody else's files, or `undefined` for the
 * workspace. Only a path such as `./target/debug/slti` may be found there, and only if it is trusted.
 */
export function workingFolder(command: string, isTrusted: boolean, safe: string): string | undefined {
  return isTrusted && /[\\/]/.test(command) ? undefined : safe;
}
