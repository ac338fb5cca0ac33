using System.Net;
using System.Net.Sockets;

// The meter of maker-map.csv, on Modbus TCP. It sends the low word of a 32-bit value first.
int[] inputs =
[
    2301, 2312, 2298, // Tenths of a volt
    .. Words(101_200), .. Words(99_800), .. Words(100_400), // mA
    .. Words(66_000), .. Words(21_000), // W and var
    5001, 0, 0, 0, 0, 0, 0, // Hundredths of a hertz, and a gap
    .. Words(1_234_560), .. Words(7_890), // Tenths of a kWh
];
int[] holding = [40]; // The CT ratio

using var listener = new TcpListener(IPAddress.Loopback, 5020);
listener.Start();
Console.WriteLine("The practice meter is on 127.0.0.1:5020.");
while (true)
{
    _ = ServeAsync(await listener.AcceptSocketAsync());
}

async Task ServeAsync(Socket socket)
{
    await using var stream = new NetworkStream(socket, ownsSocket: true);
    var request = new byte[12];
    while (await stream.ReadAtLeastAsync(request, request.Length, throwOnEndOfStream: false) == request.Length)
    {
        int function = request[7], start = request[8] * 256 + request[9], count = request[11];
        var table = function == 4 ? inputs : function == 3 ? holding : [];
        byte[] answer = start + count > table.Length
            ? [(byte)(function | 0x80), 2]
            : [(byte)function, (byte)(2 * count), .. table[start..(start + count)].SelectMany(Octets)];
        await stream.WriteAsync((byte[])[.. request[..5], (byte)(answer.Length + 1), request[6], .. answer]);
    }
}

static int[] Words(int value) => [value & 0xFFFF, value >> 16];

static byte[] Octets(int word) => [(byte)(word >> 8), (byte)word];
