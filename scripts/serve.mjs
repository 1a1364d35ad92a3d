// Serves dist/ on this machine only.
import { context } from 'esbuild';

const { port } = await (await context({})).serve({ servedir: 'dist', host: '127.0.0.1', port: Number(process.env.PORT ?? 8080) });
console.log(`Gridwright is at http://localhost:${port}/`);
