import { checks } from './checks.js';

onmessage = async ({ data: name }) => postMessage(await checks[name]());
