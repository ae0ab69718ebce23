// The root install links this folder as "better-sqlite3", so that tests, benchmarks and Drizzle find the real
// package by its name. If it is missing, run: npm ci --prefix test/sqlite
module.exports = require('../node_modules/better-sqlite3');
