/** The version in package.json. A flight's hash holds only within one release. */
export const RELEASE = '0.3.0';

/** Records and links that name no release are from this one. */
export const FIRST_RELEASE = '0.1.0';

/** A semantic version, which is safe to print wherever it came from. */
export const RELEASE_PATTERN = /^\d+\.\d+\.\d+[\w.+-]{0,40}$/;

/** The words for a flight whose hash this release need not reach. */
export const flownByAnother = (release: string): string => `flown by another release (${release}; this is ${RELEASE})`;
