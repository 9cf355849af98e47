const keepAlive = setInterval(() => {}, 1000);
process.once('SIGINT', () => {
  console.log('caught interrupt');
  clearInterval(keepAlive);
});
require('node:fs').writeFileSync('catchsignal', '');
