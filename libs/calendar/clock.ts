/** Gives the time in milliseconds since 1970. Always passed in, so that a test can set it. */
export type Clock = () => number;
