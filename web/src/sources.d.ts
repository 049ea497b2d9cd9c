/** The bundler reads such a file as its text. */
declare module "*.slti" {
  const text: string;
  export default text;
}
