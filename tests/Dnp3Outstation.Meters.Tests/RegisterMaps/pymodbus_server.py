"""The two units of samples/lists/pump-station.csv, served by pymodbus 3.0 on loopback or on the serial device that is named.

Prints the TCP port (0 for a device) once it is ready, then a line for each write, and ends when its input does.
"""
import asyncio
import logging
import sys

from pymodbus.constants import Endian
from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext, ModbusSparseDataBlock
from pymodbus.payload import BinaryPayloadBuilder
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer


class Unit(ModbusSlaveContext):
    def setValues(self, function, address, values):
        print("write", function, address, *map(int, values), flush=True)
        super().setValues(function, address, values)


def units() -> ModbusServerContext:
    model = BinaryPayloadBuilder(byteorder=Endian.Big)
    model.add_string("VFD-200\0")
    drive = Unit(
        zero_mode=True,
        di=ModbusSparseDataBlock({0: [True]}),
        co=ModbusSparseDataBlock({0: [False]}),
        hr=ModbusSparseDataBlock({10: [0b1000, 1450, 1025], 20: [1500], 30: model.to_registers()}))
    flow = BinaryPayloadBuilder(byteorder=Endian.Big, wordorder=Endian.Little)
    flow.add_32bit_float(-12.75)
    flow.add_32bit_uint(3_000_000_001)
    return ModbusServerContext({1: drive, 2: Unit(zero_mode=True, ir=ModbusSparseDataBlock({0: flow.to_registers()}))}, single=False)


async def main() -> None:
    port = 0
    if sys.argv[1:]:
        await ModbusSerialServer(units(), port=sys.argv[1], baudrate=19200).start()
    else:
        server = ModbusTcpServer(units(), address=("127.0.0.1", 0))
        serving = asyncio.create_task(server.serve_forever())
        await asyncio.wait([server.serving, serving], return_when=asyncio.FIRST_COMPLETED)
        port = server.server.sockets[0].getsockname()[1]
    print(port, flush=True)
    await asyncio.to_thread(sys.stdin.read)


logging.disable()  # It reports every closed connection as an error.
asyncio.run(main())
