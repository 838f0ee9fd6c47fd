/* The player. It reads the tables above: luxcue_starts, luxcue_commands and luxcue_values. */

/* Inlining the two functions that read the commands makes the player larger on an AVR. */
#ifdef __GNUC__
#define LUXCUE_NOT_INLINED __attribute__((noinline))
#else
#define LUXCUE_NOT_INLINED
#endif

enum { LUXCUE_MESSAGE_BYTES = 32, LUXCUE_RETRY_MS = 20, LUXCUE_PAUSE_IS_NEW = 0x80 };

/* The player's states. In a set-up that leaves an address out, the state is the opcode that writes to it. */
enum { LUXCUE_SETTING_UP, LUXCUE_SET_UP };

LUXCUE_NOT_INLINED static uint8_t luxcue_read_byte(luxcue_player *player) {
    const uint8_t *place = player->command++;
    return LUXCUE_READ_FLASH(place);
}

/* Seven bits in each byte, the highest first. The top bit is set in all but the last byte. */
LUXCUE_NOT_INLINED static uint32_t luxcue_read_number(luxcue_player *player) {
    const uint8_t *place = player->command;
    uint32_t number = 0;
    uint8_t part;
    do {
        part = LUXCUE_READ_FLASH(place);
        place++;
        number = number << 7 | (part & 0x7Fu);
    } while (part & 0x80);
    player->command = place;
    return number;
}

/* Goes to the start of the track, or of the chips' set-up if they need it. */
static void luxcue_rewind(luxcue_player *player) {
    size_t offset = 0;
    if (player->state == LUXCUE_SET_UP) {
        uint8_t to_skip = player->track;
        player->command = luxcue_starts;
        do {
            offset = (size_t)luxcue_read_number(player);
        } while (to_skip--);
    }
    player->command = luxcue_commands + offset;
    player->after_copy = NULL;
    player->due_ms = player->start_ms;
    for (size_t level = 0; level < sizeof player->repeats; level++) player->repeats[level] = 0;
}

/* Copies the values of a command's pieces to `bytes`. Returns their count, plus LUXCUE_PIECE_STOP if that is set. */
static uint8_t luxcue_read_pieces(luxcue_player *player, uint8_t *bytes) {
    const uint8_t *command = player->command, *value = player->value;
    uint8_t piece, count = 0;
    do {
        piece = LUXCUE_READ_FLASH(command);
        command++;
        uint8_t length = piece & LUXCUE_PIECE_LENGTH;
        const uint8_t *first = value;
        if (piece & LUXCUE_PIECE_OLD) {
            first -= LUXCUE_READ_FLASH(command);
            command++;
        } else {
            value += length;
        }
        for (const uint8_t *place = first; length; length--) {
            *bytes++ = LUXCUE_READ_FLASH(place);
            count++;
            if (++place == value) place = first;
        }
    } while (!(piece & LUXCUE_PIECE_LAST));
    player->command = command;
    player->value = value;
    return (uint8_t)(count | (piece & LUXCUE_PIECE_STOP));
}

/* Returns 0 on success. */
static int luxcue_write_message(luxcue_player *player, uint8_t opcode) {
    uint8_t bytes[LUXCUE_MESSAGE_BYTES];
    bytes[0] = luxcue_read_byte(player);
    uint8_t result = (uint8_t)(1 + luxcue_read_pieces(player, bytes + 1));
    if (player->state == opcode) return 1;
    uint8_t address = (uint8_t)(opcode - LUXCUE_OP_WRITE);
    return player->write(player->context, address, bytes, result % LUXCUE_PIECE_STOP, result >= LUXCUE_PIECE_STOP);
}

#ifdef LUXCUE_PINS
static void luxcue_drive(const luxcue_player *player, uint8_t pin, bool high) {
    player->set_pin(player->context, pin, high);
}

/* The chips take a bit as SCLK rises. The number of rises while LAT is high is a command, which LAT's fall runs. */
static void luxcue_shift(luxcue_player *player) {
    uint8_t bytes[LUXCUE_MESSAGE_BYTES];
    uint8_t sin_pin = luxcue_read_byte(player);
    uint8_t sclk_pin = luxcue_read_byte(player);
    uint8_t lat_pin = luxcue_read_byte(player);
    uint8_t edges = luxcue_read_byte(player);
    uint8_t result = luxcue_read_pieces(player, bytes);
    uint8_t *byte = bytes;
    for (uint8_t bits = (uint8_t)(result % LUXCUE_PIECE_STOP * 8); bits;) {
        if (bits == edges) luxcue_drive(player, lat_pin, true);
        luxcue_drive(player, sin_pin, *byte >= 0x80);
        luxcue_drive(player, sclk_pin, true);
        luxcue_drive(player, sclk_pin, false);
        *byte = (uint8_t)(*byte << 1);
        if (--bits % 8 == 0) byte++;
    }
    if (result >= LUXCUE_PIECE_STOP) {
        luxcue_drive(player, lat_pin, true);
        luxcue_drive(player, lat_pin, false);
    }
}

void luxcue_init_pins(luxcue_player *player, luxcue_set_pin set_pin) {
    player->set_pin = set_pin;
}
#endif

/* The chips may now hold anything, so they are set up again. The track keeps its start, and then catches up.
 * If that fails too, one set-up leaves out the address that failed, so that the other chips go dark. */
static void luxcue_note_failure(luxcue_player *player, uint8_t opcode) {
    player->pause_ms = LUXCUE_PAUSE_IS_NEW | LUXCUE_RETRY_MS;
    if (player->state >= LUXCUE_OP_WRITE) return;
    if (player->state == LUXCUE_SET_UP) opcode = LUXCUE_SETTING_UP;
    player->state = opcode;
    luxcue_rewind(player);
}

/* COPY, LOOP and REPEAT. Each has a count, and goes back by `distance` from its own end. */
static void luxcue_go_back(luxcue_player *player, uint8_t opcode, size_t distance) {
    uint8_t count = luxcue_read_byte(player);
    if (opcode == LUXCUE_OP_COPY) {
        player->left_to_copy = count;
        player->after_copy = player->command;
    } else if (opcode != LUXCUE_OP_LOOP && ++player->repeats[opcode - LUXCUE_OP_REPEAT] == count) {
        player->repeats[opcode - LUXCUE_OP_REPEAT] = 0;
        return;
    }
    player->command -= distance;
}

/* Returns the milliseconds from this command's time to the next one's. */
static uint32_t luxcue_do_command(luxcue_player *player, uint32_t late_ms) {
    if (player->after_copy && !player->left_to_copy--) {
        player->command = player->after_copy;
        player->after_copy = NULL;
    }
    uint8_t opcode = luxcue_read_byte(player);
#ifdef LUXCUE_PINS
    if (opcode == LUXCUE_OP_SHIFT) {
        luxcue_shift(player);
        return 0;
    }
#endif
    if (opcode >= LUXCUE_OP_WRITE) {
        if (luxcue_write_message(player, opcode) != 0) luxcue_note_failure(player, opcode);
        return 0;
    }
    uint32_t number = luxcue_read_number(player);
    if (opcode == LUXCUE_OP_WAIT) return number;
    if (opcode == LUXCUE_OP_FRACTION) {
        uint16_t sum = (uint16_t)(player->due_fraction + number);
        player->due_fraction = (uint8_t)sum;
        return sum >> 8;
    }
    if (opcode == LUXCUE_OP_SKIP) {
        uint32_t left_ms = late_ms;
        while (left_ms >= number) left_ms -= number;
        return late_ms - left_ms;
    }
    if (opcode == LUXCUE_OP_VALUES) {
        player->value = luxcue_values + number;
    } else if (opcode == LUXCUE_OP_PAUSE) {
        player->pause_ms = (uint8_t)(LUXCUE_PAUSE_IS_NEW | number);
    } else if (opcode == LUXCUE_OP_READY) {
        player->state = player->state == LUXCUE_SETTING_UP ? LUXCUE_SET_UP : LUXCUE_SETTING_UP;
        luxcue_rewind(player);
    } else if (opcode == LUXCUE_OP_END) {
        player->command = NULL;
    } else {
        luxcue_go_back(player, opcode, (size_t)number);
    }
    return 0;
}

void luxcue_init(luxcue_player *player, luxcue_write write, void *context) {
    player->write = write;
    player->context = context;
    player->command = NULL;
    player->pause_ms = 0;
    player->state = LUXCUE_SETTING_UP;
}

void luxcue_play(luxcue_player *player, int track, uint32_t now_ms) {
    player->track = (uint8_t)((unsigned)track < LUXCUE_TRACK_COUNT ? track : LUXCUE_OFF);
    player->start_ms = now_ms;
    player->due_fraction = 0;
    luxcue_rewind(player);
}

uint32_t luxcue_poll(luxcue_player *player, uint32_t now_ms) {
    /* Writes take time, so a pause is counted from the call after the one that began it. */
    if (player->pause_ms >= LUXCUE_PAUSE_IS_NEW) {
        player->pause_ms = (uint8_t)(player->pause_ms - LUXCUE_PAUSE_IS_NEW);
        player->pause_began_ms = (uint16_t)now_ms;
    }
    if (player->pause_ms && (uint16_t)(now_ms - player->pause_began_ms) >= player->pause_ms) player->pause_ms = 0;

    while (!player->pause_ms) {
        if (!player->command) return LUXCUE_IDLE;
        /* Unsigned subtraction is right across the counter's wrap. No wait is longer than 16 bits. */
        uint32_t late_ms = now_ms - player->due_ms;
        if (late_ms >= 0xFFFF0000ul) return 0u - late_ms;
        uint32_t step_ms = luxcue_do_command(player, late_ms);
        player->due_ms += step_ms;
    }
    return 1;
}
