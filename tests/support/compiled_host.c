/* Runs a compiled show on this machine. It reads one call on each line, and answers with one line:
 *
 *   init         -> =0
 *   play T NOW   -> =0
 *   fail N       -> =0        after N more writes, one fails
 *   missing A    -> =0        every write to that address fails
 *   poll NOW     -> words     wADDRESS,BYTES,STOP for a write, with f if it fails; pPIN,LEVEL for a pin; and last =RESULT
 */
#include <stdio.h>
#include <string.h>

#define LUXCUE_IMPLEMENTATION
#include "show.h"

typedef struct {
    long writes_before_failure;
    int missing_address;
} Faults;

static int write_message(void *context, uint8_t address, const uint8_t *bytes, uint8_t count, bool stop) {
    Faults *faults = (Faults *)context;
    bool fails = faults->writes_before_failure-- == 0 || address == faults->missing_address;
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
    Faults faults = {-1, -1};
    char line[100];
    while (fgets(line, sizeof line, stdin)) {
        unsigned long now = 0, result = 0;
        int track;
        if (strcmp(line, "init\n") == 0) {
            memset(&player, 0xA5, sizeof player); /* as on a stack that has been used before */
            luxcue_init(&player, write_message, &faults);
#ifdef LUXCUE_PINS
            luxcue_init_pins(&player, set_pin);
#endif
        } else if (sscanf(line, "play %d %lu", &track, &now) == 2) {
            luxcue_play(&player, track, (uint32_t)now);
        } else if (sscanf(line, "poll %lu", &now) == 1) {
            result = luxcue_poll(&player, (uint32_t)now);
        } else if (!sscanf(line, "fail %ld", &faults.writes_before_failure) &&
                   !sscanf(line, "missing %d", &faults.missing_address)) {
            return 1;
        }
        printf("=%lu\n", result);
        fflush(stdout);
    }
    return 0;
}
