import { checks } from './checks.js';

onmessage = async ({ data: { name, api } }) => postMessage(await checks[name](api));
