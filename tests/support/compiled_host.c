/* Runs a compiled show on this machine. It reads one call on each line, and answers with one line:
 *
 *   init         -> =0
 *   play T NOW   -> =0
 *   fail N       -> =0        after N more writes, one fails
 *   poll NOW     -> words     wADDRESS,BYTES,STOP for a write; pPIN,LEVEL for a pin; and last =RESULT
 */
#include <stdio.h>
#include <string.h>

#define LUXCUE_IMPLEMENTATION
#include "show.h"

static int write_message(void *context, uint8_t address, const uint8_t *bytes, uint8_t count, bool stop) {
    long *writes_before_failure = (long *)context;
    bool fails = (*writes_before_failure)-- == 0;
    printf("%c%d,", fails ? 'f' : 'w', address);
    for (int index = 0; index < count; index++) printf("%02x", bytes[index]);
    printf(",%d ", stop);
    return fails ? 2 : 0;
}

#ifdef LUXCUE_PINS
static void set_pin(void *context, uint8_t pin, bool high) {
    (void)context;
    printf("p%d,%d ", pin, high);
}
#endif

int main(void) {
    luxcue_player player;
    long writes_before_failure = -1;
    char line[100];
    while (fgets(line, sizeof line, stdin)) {
        unsigned long now = 0, result = 0;
        int track;
        if (strcmp(line, "init\n") == 0) {
            memset(&player, 0xA5, sizeof player); /* as on a stack that has been used before */
            luxcue_init(&player, write_message, &writes_before_failure);
#ifdef LUXCUE_PINS
            luxcue_init_pins(&player, set_pin);
#endif
        } else if (sscanf(line, "play %d %lu", &track, &now) == 2) {
            luxcue_play(&player, track, (uint32_t)now);
        } else if (sscanf(line, "poll %lu", &now) == 1) {
            result = luxcue_poll(&player, (uint32_t)now);
        } else if (sscanf(line, "fail %ld", &writes_before_failure) != 1) {
            return 1;
        }
        printf("=%lu\n", result);
        fflush(stdout);
    }
    return 0;
}
