const [stream, ...words] = process.argv.slice(2);
process[stream].write(`${words.join(' ')}\n`);
