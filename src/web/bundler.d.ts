/** What the bundler makes of imports that are not code. */
declare module '*.css';

declare module '*?worker&inline' {
  const InlineWorker: new () => Worker;
  export default InlineWorker;
}

declare module '*?raw' {
  const text: string;
  export default text;
}
