/** V8's settings for the whole process. They must be made before the work starts, and threads inherit them. */
import { setFlagsFromString } from 'node:v8';

// On a machine with much memory, V8 would let a heap grow to four times what is in use. Less than twice slows ingestion.
setFlagsFromString('--heap-growing-percent=100');

// A page's objects outlive a few collections, so V8 would allocate their successors as long-lived, and keep them too long.
setFlagsFromString('--no-allocation-site-pretenuring');
