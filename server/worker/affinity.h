/* Which CPUs Mesa's threads run on. */
#pragma once

/* To be called before Mesa starts, with the number of its threads. Unless they are as many
 * as the CPUs, they are left to the kernel. */
void affinity_share(unsigned threads);
