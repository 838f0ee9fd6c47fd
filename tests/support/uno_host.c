/* Runs a sketch on simavr's Arduino Uno, and prints what it does on the I2C bus and on port B.
 *
 *   uno_host SKETCH.elf MILLISECONDS [MILLISECOND PIN LEVEL]...
 *
 * The pins that it drives are 0 to 7, and start high. Every address and byte is acknowledged. Each line printed is a
 * time in seconds, a letter and a number: S for a START with its address, B for a byte, P for a STOP, and O for port B.
 */
#include <stdio.h>
#include <stdlib.h>

#include <simavr/avr_ioport.h>
#include <simavr/avr_twi.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>

enum { CYCLES_PER_MS = 16000 };

static avr_t *avr;

static void print(char letter, unsigned number) {
    printf("%.7f %c %u\n", avr->cycle / (1000.0 * CYCLES_PER_MS), letter, number);
}

static void on_twi(avr_irq_t *irq, uint32_t value, void *input) {
    avr_twi_msg_irq_t message = {.u.v = value};
    avr_twi_msg_t twi = message.u.twi;
    if (twi.msg & TWI_COND_STOP) print('P', 0);
    if (twi.msg & TWI_COND_START) print('S', twi.addr >> 1);
    if (twi.msg & TWI_COND_WRITE) print('B', twi.data);
    if (twi.msg & (TWI_COND_START | TWI_COND_WRITE)) avr_raise_irq(input, avr_twi_irq_msg(TWI_COND_ACK, twi.addr, 1));
}

static void on_port_b(avr_irq_t *irq, uint32_t value, void *unused) {
    print('O', value);
}

static void drive_port_d(uint8_t levels) {
    avr_ioport_external_t external = {.name = 'D', .mask = 0xFF, .value = levels};
    avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL('D'), &external);
    for (int pin = 0; pin < 8; pin++) avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('D'), pin), levels >> pin & 1);
}

static void run_until(const char *ms) {
    for (avr_cycle_count_t end = atol(ms) * CYCLES_PER_MS; avr->cycle < end;) {
        if (avr_run(avr) == cpu_Crashed) exit(1);
    }
}

int main(int count, char **arguments) {
    static elf_firmware_t firmware;
    uint8_t levels = 0xFF;
    if (elf_read_firmware(arguments[1], &firmware)) return 1;
    avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    firmware.frequency = 1000 * CYCLES_PER_MS;
    avr_load_firmware(avr, &firmware);
    avr_irq_t *twi = avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), 0);
    avr_irq_register_notify(twi + TWI_IRQ_OUTPUT, on_twi, twi + TWI_IRQ_INPUT);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B'), IOPORT_IRQ_PIN_ALL), on_port_b, NULL);
    drive_port_d(levels);
    for (int index = 3; index + 2 < count; index += 3) {
        int pin = atoi(arguments[index + 1]);
        run_until(arguments[index]);
        levels = (levels & ~(1 << pin)) | atoi(arguments[index + 2]) << pin;
        drive_port_d(levels);
    }
    run_until(arguments[2]);
    return 0;
}
