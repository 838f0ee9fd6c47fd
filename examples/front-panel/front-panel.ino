#include <Wire.h>
#define LUXCUE_IMPLEMENTATION
#include "show.h"  // made from show.yaml by `luxcue render`

const int CHARGING_PIN = 2, ERROR_PIN = 3;  // each is active while it is pulled to ground
luxcue_player player;
int track = LUXCUE_TIMELINE;

int writeI2c(void *, uint8_t address, const uint8_t *bytes, uint8_t count, bool stop) {
  Wire.beginTransmission(address);
  Wire.write(bytes, count);
  return Wire.endTransmission(stop);
}

void setup() {
  pinMode(CHARGING_PIN, INPUT_PULLUP);
  pinMode(ERROR_PIN, INPUT_PULLUP);
  Wire.begin();
  Wire.setClock(400000);
  luxcue_init(&player, writeI2c, NULL);
  luxcue_play(&player, track, millis());
}

void loop() {
  bool isIdle = luxcue_poll(&player, millis()) == LUXCUE_IDLE;
  if (track == LUXCUE_TIMELINE && !isIdle) return;  // the start-up chase plays to its end
  int wanted = !digitalRead(ERROR_PIN) ? LUXCUE_CUE_ERROR : !digitalRead(CHARGING_PIN) ? LUXCUE_CUE_CHARGING : LUXCUE_CUE_IDLE;
  if (wanted != track) luxcue_play(&player, track = wanted, millis());
}
