// These tests run on Windows, in a project that has installed the package: see .ci/wine.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const { GIT_FOR_WINDOWS } = process.env;

const isWine = fs.existsSync(path.join(process.env.SystemRoot, 'system32', 'wineboot.exe'));

/** Gives scripts from now on the sh, cat and sleep of Git for Windows, as most CI machines do. */
function addGitTools() {
  if (GIT_FOR_WINDOWS) process.env.PATH += `;${GIT_FOR_WINDOWS}\\usr\\bin`;
  // Under Wine, two of them at once can hang each other or its server. So scripts take turns.
  if (isWine) os.availableParallelism = () => 1;
}

module.exports = { GIT_FOR_WINDOWS, addGitTools, isWine };
