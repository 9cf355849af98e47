// Programs that warm calls were not tuned for, so none is in the comparison of warm and cold.
// Replace one that has been profiled. The fields are those of ../acceptance/warm/programs.js.
const { UGLY, json } = require('../acceptance/warm/programs');

const UNTUNED = {
  sass: {
    packages: ['sass@2.3.0'],
    files: (n) => ({
      'a.scss': `$size: ${n}px;\na { b { width: $size * 2 } }\n`,
      'bad.scss': 'a {\n',
    }),
    calls: () => [
      'a.scss',
      '-s compressed a.scss a.css',
      '--stdin <a.scss',
      'bad.scss',
      '--version',
    ],
  },
  handlebars: {
    packages: ['handlebars@4.7.10'],
    files: (n) => ({ 'a.handlebars': `{{#each items}}<p>{{this}} ${n}</p>{{/each}}\n` }),
    calls: () => ['a.handlebars', '-a a.handlebars -f a.js', '-s a.handlebars', '--version'],
  },
  uglifyjs: {
    packages: ['uglify-js@3.19.3'],
    files: () => ({ 'a.js': UGLY }),
    calls: (n) => [
      `a.js -c passes=${n + 1} -m`,
      '-b <a.js',
      'a.js -o b.js',
      'absent.js',
      '--version',
    ],
  },
  'html-minifier-terser': {
    packages: ['html-minifier-terser@7.2.0'],
    files: (n) => ({
      'a.html': `<style>a { margin: ${n}px }</style>\n<p>  text  </p> <!-- note -->\n`,
    }),
    calls: () => [
      '--collapse-whitespace a.html',
      '--minify-css true a.html',
      '--remove-comments <a.html',
      '--version',
    ],
  },
  svgo: {
    packages: ['svgo@4.1.0'],
    files: (n) => ({
      'a.svg': `<svg><g><rect x="0" y="0" width="${n + 1}" height="2"/></g></svg>\n`,
    }),
    calls: () => [
      'a.svg -o -',
      '--multipass a.svg -o b.svg',
      '- <a.svg',
      'absent.svg',
      '--version',
    ],
  },
  babel: {
    packages: ['@babel/cli@7.29.20', '@babel/core@7.29.21'],
    files: (n) => ({ 'src/a.js': UGLY, 'babel.config.json': json({ minified: n === 1 }) }),
    calls: () => ['src/a.js', 'src -d out', '-f b.js <src/a.js', 'absent.js', '--version'],
  },
  'markdown-it': {
    packages: ['markdown-it@15.0.3'],
    files: (n) => ({ 'a.md': `# Title ${n}\n\n"one" *two*\n` }),
    calls: () => ['a.md', '-t a.md -o a.html', '<a.md', 'absent.md', '--version'],
  },
  webpack: {
    packages: ['webpack@5.114.1', 'webpack-cli@6.0.1'],
    files: (n) => ({
      'src/index.js': "console.log(require('./b'));\n",
      'src/b.js': `exports.n = ${n};\n`,
    }),
    calls: () => ['--mode development', '--mode none --json', '--mode none ./absent.js', '--help'],
  },
  commitlint: {
    packages: ['@commitlint/cli@20.5.3'],
    files: (n) => ({
      good: 'fix: a thing\n',
      bad: 'a thing\n',
      '.commitlintrc.json': json({ rules: { 'type-empty': [n === 1 ? 1 : 2, 'never'] } }),
    }),
    calls: () => ['<good', '<bad', '--verbose <good', '--print-config', '--version'],
  },
  c8: {
    packages: ['c8@10.1.3'],
    files: () => ({ 'a.js': UGLY }),
    calls: () => [
      'node a.js',
      'report -r text-summary',
      'check-coverage --branches 100',
      '--version',
    ],
  },
};

module.exports = { UNTUNED };
