console.log(
  `[${['printargs', ...process.argv.slice(2)].map((arg) => JSON.stringify(arg)).join(' ')}]`,
);
