export default { test: { maxWorkers: 2, setupFiles: ['./database.js'] } };
