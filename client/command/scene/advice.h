/* What --explain says of a scene, whose author has made no GL call. */
#pragma once

/* Puts a server's advice in terms of the scene's keys, for the caller to free. */
char *scene_advice(const char *code, const char *text);
