/* Turns the colours and the finishes that files give into those of fixed-function lighting. */
#pragma once

#include "client/command/model/material.h"

/* From 0 to 1. What is not a number counts as 0. */
static inline float saturate(double value)
{
    return value > 0 ? (float)MIN(value, 1) : 0;
}

static inline uint8_t byte_of(double value)
{
    return (uint8_t)(255 * saturate(value) + 0.5F);
}

static inline float brightest(const float color[3])
{
    return MAX(color[0], MAX(color[1], color[2]));
}

/* What stands for full among colours whose greatest number is this. Some programs count to 255. */
static inline float full_scale(double greatest)
{
    return greatest >= 2 ? 255 : 1;
}

/* Exporters disagree on which end of the scale is clear, and no one means "invisible". */
static inline float alpha_of(float opacity)
{
    return opacity > 0 && opacity < 1 ? opacity : 1;
}

/* From an amount of light to what a screen shows, which is sRGB, and back. */
float shown_of(double amount);
float amount_of(double shown);

/* Sets the highlights of a material that has its colour. Metal has no diffuse colour, but it has
 * nothing to mirror here either. So this gives the share of the colour that is to stay, as if from
 * dim surroundings. */
float set_finish(struct material *material, float metalness, float roughness);

/* Makes a material that has its colour let so much light through. */
void set_transmission(struct material *material, float transmission);

/* For formats that do not say what alpha means: takes that from the opacity and from the image,
 * which may be NULL. */
void infer_alpha_mode(struct material *material, const struct image *image);
