// Fails in the way that its first argument names.
const ways = {
  require: () => require('../dist/unbuilt'),
  import: () => import('@/alias'),
  jsx: () => new Function('React.createElement("b")')(),
  plugin: (name) => require(name),
  throw: () => JSON.parse('bad input'),
  caught: () =>
    ways.import().catch((error) => {
      console.error(error);
      process.exitCode = 1;
    }),
};
ways[process.argv[2]](process.argv[3]);
