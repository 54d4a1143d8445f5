import type { FieldBackend } from '../../field/backend.js';
import { createCpuBackend } from '../../field/cpu-backend.js';
import { requireSpeed } from '../../field/gpu-trial.js';
import type { GpuLink } from '../../field/transform/gpu-link.js';
import { openWebGl } from '../../field/transform/webgl.js';
import { openWebGpu } from '../../field/transform/webgpu.js';
import type { FieldChoice, FieldStatus } from './field-choice.js';

export interface ChosenBackend {
  backend: FieldBackend;
  readonly status: FieldStatus;
}

const messageOf = (cause: unknown): string => (cause instanceof Error ? cause.message : String(cause));

/** Tries WebGPU, and then WebGL. `onFallback` is told if gpu.js was asked for or tried and does not run, now or later. */
export async function chooseBackend(choice: FieldChoice, onFallback: (reason: string) => void): Promise<ChosenBackend> {
  let backend: FieldBackend | undefined;
  let reason = "`field` is 'cpu'";
  let failure: string | undefined;
  let isChosen = false;
  const onLoss = (cause: unknown): void => {
    failure = reason = messageOf(cause);
    if (isChosen) onFallback(reason);
  };
  for (const open of choice === 'cpu' ? [] : [openWebGpu, openWebGl]) {
    let link: GpuLink | undefined;
    try {
      if (!(link = await open())) continue;
      reason = `${link.api} runs ${link.isSoftware ? 'in software' : 'on a GPU'}: ${link.renderer}`;
      // Software is the last resort, and only for those who insist.
      if (link.isSoftware && (choice === 'auto' || link.api === 'WebGPU')) continue;
      const { createGpuBackend } = await import('../../field/gpu-backend.js');
      backend = await createGpuBackend(link, onLoss);
      if (choice === 'auto') await requireSpeed(backend);
      if ((isChosen = backend.name === 'gpu.js')) break;
    } catch (error) {
      reason = messageOf(error);
      if (link || choice === 'gpu') failure = reason;
      backend?.dispose();
    } finally {
      if (!isChosen) link?.close();
    }
  }
  if (!isChosen && failure !== undefined) onFallback((reason = failure));
  const chosen = backend && isChosen ? backend : createCpuBackend();
  return {
    backend: chosen,
    get status() {
      return { backend: chosen.name, reason };
    },
  };
}
