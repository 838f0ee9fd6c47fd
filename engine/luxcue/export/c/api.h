/* What luxcue_poll returns when it has nothing more to do, until the next luxcue_play. */
#define LUXCUE_IDLE ((uint32_t)0xFFFFFFFFul)

/* Writes one I2C message of up to 32 bytes to a 7-bit address. A STOP follows it if `stop` is true, and a repeated
 * START otherwise. Returns 0 on success. After a failure, it must leave the bus free. */
typedef int (*luxcue_write)(void *context, uint8_t address, const uint8_t *bytes, uint8_t count, bool stop);

#ifdef LUXCUE_PINS
/* Sets one of the LUXCUE_PINS high or low. They must be outputs, and low at first. */
typedef void (*luxcue_set_pin)(void *context, uint8_t pin, bool high);
#endif

/* All the state of the player. Its fields are private. */
typedef struct {
    const uint8_t *command, *value; /* the next of each in the tables; `command` is NULL while idle */
    const uint8_t *after_copy;      /* NULL unless earlier commands are being done again */
    luxcue_write write;
#ifdef LUXCUE_PINS
    luxcue_set_pin set_pin;
#endif
    void *context;
    uint32_t start_ms; /* of the track */
    uint32_t due_ms;   /* of the next command */
    uint16_t pause_began_ms;
    uint8_t pause_ms;
    uint8_t due_fraction; /* in 256ths of a millisecond */
    uint8_t repeats[3];   /* for each level of repeat, how many times it has been done */
    uint8_t left_to_copy;
    uint8_t track;
    uint8_t state; /* of the chips' set-up */
} luxcue_player;

/* Call this first. `context` is passed to your callbacks. The chips are set up before the first track. */
void luxcue_init(luxcue_player *player, luxcue_write write, void *context);

#ifdef LUXCUE_PINS
/* Call this too, before the first luxcue_poll. */
void luxcue_init_pins(luxcue_player *player, luxcue_set_pin set_pin);
#endif

/* Starts a track from its beginning, in place of the one that plays. It writes nothing until luxcue_poll. */
void luxcue_play(luxcue_player *player, int track, uint32_t now_ms);

/* Writes all that is due. Returns the milliseconds from `now_ms` until it is needed again, or LUXCUE_IDLE. */
uint32_t luxcue_poll(luxcue_player *player, uint32_t now_ms);
