import fc from 'fast-check';

// Property tests repeat exactly; SEED tries other inputs.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20_070_401) });
