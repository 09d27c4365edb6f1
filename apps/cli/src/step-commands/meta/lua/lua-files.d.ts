// The bundler gives their text.
declare module '*.lua' {
  const text: string;
  export default text;
}
