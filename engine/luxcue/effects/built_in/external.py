"""Effects that play channel bytes made elsewhere: an FSEQ file, or a stream from the network."""

import ipaddress
from functools import partial
from typing import Annotated

from pydantic import Field, PlainValidator, WithJsonSchema

from luxcue import limits
from luxcue.effects.channels import ChannelKernel
from luxcue.effects.kernel import Kernel
from luxcue.effects.pixels import Geometry
from luxcue.effects.registry import built_in_source
from luxcue.effects.stream_buffer import StreamBuffer, StreamSpec
from luxcue.errors import InputError
from luxcue.values.address import Address, parse_address
from luxcue.values.input_files import InputFile
from luxcue.values.numbers import Integer
from luxcue.values.time import Period
from luxcue.values.words import quote

_LAST_SACN_UNIVERSE, _LAST_ARTNET_UNIVERSE = 63_999, 32_767


def _parse_listen(usual_port: int, value: object) -> Address:
    text = str(value).strip()
    has_port = ":" in text and not text.endswith("]")
    try:
        host, port = parse_address(text if has_port else f"{text}:{usual_port}")
        address = ipaddress.ip_address("127.0.0.1" if host == "localhost" else host)
    except ValueError:
        raise InputError(
            f"{quote(value)} is not HOST[:PORT]; give an IP address of this machine,"
            f" like 127.0.0.1, 0.0.0.0 or [::1]:{usual_port}"
        ) from None
    if address.is_multicast:
        raise InputError(f"{address} is a group; for sACN, use `listen: 0.0.0.0` with `multicast: true`")
    return Address(str(address), port)


_TEXT = WithJsonSchema({"type": "string"})
_Listen = Annotated[Address, Field(description="HOST[:PORT], an address of this machine")]
_First = Annotated[
    Integer,
    Field(ge=1, le=limits.SOURCE_CHANNELS, description="the channel, from 1, where the target starts"),
]
_PerUniverse = Annotated[Integer, Field(ge=1, le=512, description="the channels used in each universe")]
_Timeout = Annotated[Period, Field(description="the silence after which a source is gone")]


@built_in_source
def fseq(
    geometry: Geometry,
    *,
    file: Annotated[InputFile, Field(description="beside the show")],
    first: _First = 1,
) -> Kernel:
    """Plays a sequence from xLights or Falcon Player."""
    from luxcue.effects.fseq_source import FseqSource

    return ChannelKernel(geometry.channel_layout, FseqSource(file, _channels(geometry, first)))


@built_in_source
def sacn(
    geometry: Geometry,
    *,
    listen: Annotated[_Listen, PlainValidator(partial(_parse_listen, 5568)), _TEXT],
    universe: Annotated[Integer, Field(ge=1, le=_LAST_SACN_UNIVERSE)] = 1,
    per_universe: _PerUniverse = 510,
    first: _First = 1,
    timeout: _Timeout = 2.5,
    multicast: Annotated[bool, Field(description="join the universes' groups")] = False,
) -> Kernel:
    """Shows an sACN (E1.31) stream while there is one."""
    spec = StreamSpec("sACN", listen, _channels(geometry, first), timeout, universe, per_universe, multicast)
    if multicast and spec.address.host != "0.0.0.0":
        raise InputError(f"multicast does not reach {spec.address.host}; use `listen: 0.0.0.0`")
    return _stream_kernel(geometry, _ending_by(_LAST_SACN_UNIVERSE, spec))


@built_in_source
def artnet(
    geometry: Geometry,
    *,
    listen: Annotated[_Listen, PlainValidator(partial(_parse_listen, 6454)), _TEXT],
    universe: Annotated[Integer, Field(ge=0, le=_LAST_ARTNET_UNIVERSE)] = 1,
    per_universe: _PerUniverse = 510,
    first: _First = 1,
    timeout: _Timeout = 10.0,
) -> Kernel:
    """Shows an Art-Net stream while there is one."""
    spec = StreamSpec("Art-Net", listen, _channels(geometry, first), timeout, universe, per_universe)
    return _stream_kernel(geometry, _ending_by(_LAST_ARTNET_UNIVERSE, spec))


@built_in_source
def ddp(
    geometry: Geometry,
    *,
    listen: Annotated[_Listen, PlainValidator(partial(_parse_listen, 4048)), _TEXT],
    first: _First = 1,
    timeout: _Timeout = 2.5,
) -> Kernel:
    """Shows a DDP stream while there is one."""
    return _stream_kernel(geometry, StreamSpec("DDP", listen, _channels(geometry, first), timeout))


def _channels(geometry: Geometry, first: int) -> range:
    return range(first - 1, first - 1 + geometry.channel_layout.channel_count)


def _ending_by(last: int, spec: StreamSpec) -> StreamSpec:
    if (needed := spec.universes[-1]) > last:
        raise InputError(f"the target runs on to universe {needed}, but the last is {last}; start lower")
    return spec


def _stream_kernel(geometry: Geometry, spec: StreamSpec) -> Kernel:
    return ChannelKernel(geometry.channel_layout, StreamBuffer(spec))
