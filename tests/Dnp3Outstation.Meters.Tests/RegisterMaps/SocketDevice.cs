using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.Tests.RegisterMaps;

/// <summary>Modbus units on a loopback port, which answer every read and allocate nothing to do so.</summary>
internal sealed class SocketDevice : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<Socket> _connections = [];
    private readonly Func<int, int, int> _registerAt;
    private readonly bool _isRtu;
    private int _reads;

    /// <param name="isRtu">Whether its frames are RTU's.</param>
    /// <param name="registerAt">Gives a register from its address and the number of the read.</param>
    public SocketDevice(bool isRtu, Func<int, int, int> registerAt)
    {
        _isRtu = isRtu;
        _registerAt = registerAt;
        _listener.Start();
        _ = AcceptAsync();
    }

    public delegate void Sender(Socket socket, ReadOnlySpan<byte> reply);

    public Sender Send { get; set; } = (socket, reply) => socket.Send(reply);

    public int Reads => Volatile.Read(ref _reads);

    public IPEndPoint Address => (IPEndPoint)_listener.LocalEndpoint;

    public ModbusEndpoint Endpoint => ModbusEndpoint.Parse($"{(_isRtu ? "rtu-tcp" : "tcp")}:{Address}");

    public void Dispose()
    {
        _listener.Dispose();
        while (_connections.TryDequeue(out var connection))
        {
            connection.Dispose();
        }
    }

    private static ushort Crc(ReadOnlySpan<byte> octets)
    {
        var crc = 0xFFFF;
        for (var n = 0; n < 8 * octets.Length; n++)
        {
            crc = ((crc ^ (octets[n / 8] >> (n % 8))) & 1) == 0 ? crc >> 1 : (crc >> 1) ^ 0xA001;
        }

        return (ushort)crc;
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            var socket = await _listener.AcceptSocketAsync();
            socket.NoDelay = true;
            _connections.Enqueue(socket);
            new Thread(() => Serve(socket)) { IsBackground = true }.Start();
        }
    }

    private void Serve(Socket socket)
    {
        var (request, reply) = (new byte[_isRtu ? 8 : 12], new byte[300]);
        try
        {
            while (socket.Receive(request) == request.Length)
            {
                Send(socket, reply.AsSpan(0, Answer(request, reply)));
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // One of the two ends has closed the connection.
        }
    }

    private int Answer(ReadOnlySpan<byte> request, Span<byte> reply)
    {
        var (unitAt, read) = (_isRtu ? 0 : 6, Interlocked.Increment(ref _reads));
        var first = BinaryPrimitives.ReadUInt16BigEndian(request[(unitAt + 2)..]);
        var count = BinaryPrimitives.ReadUInt16BigEndian(request[(unitAt + 4)..]);
        var data = reply.Slice(unitAt + 3, request[unitAt + 1] <= 2 ? (count + 7) / 8 : 2 * count);
        request[..(unitAt + 2)].CopyTo(reply);
        reply[unitAt + 2] = (byte)data.Length;
        data.Clear();
        for (var n = 0; n < data.Length / 2; n++)
        {
            BinaryPrimitives.WriteUInt16BigEndian(data[(2 * n)..], (ushort)_registerAt(first + n, read));
        }

        var end = unitAt + 3 + data.Length;
        if (_isRtu)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(reply[end..], Crc(reply[..end]));
            return end + 2;
        }

        reply[5] = (byte)(end - unitAt);
        return end;
    }
}
