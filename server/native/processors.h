/* How much CPU time a control group may use. */
#pragma once

/* The tightest CPU quota on a group or on one above it, in whole processors rounded up, or
 * UINT_MAX if there is none. `membership` is a file like /proc/self/cgroup, and `root` is where
 * the groups are mounted. Both versions of cgroups are understood. */
unsigned processors_in_quota(const char *membership, const char *root);
