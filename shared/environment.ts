/** Read at the moment of use, so that a function needs only the settings of the code that it runs. */
export function setting(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`The environment variable ${name} is not set`);
  return value;
}
