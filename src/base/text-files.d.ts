// The bundler and the test runner take programs in other languages as text.
declare module '*.sql' {
  const text: string;
  export default text;
}

declare module '*.sh' {
  const text: string;
  export default text;
}
