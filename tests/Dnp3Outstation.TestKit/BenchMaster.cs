using Xunit;

namespace Dnp3Outstation.TestKit;

/// <summary>
/// A master that speaks annotated hex. Fragments start with their application control octet; link and transport are added here.
/// </summary>
public sealed class BenchMaster(MemoryConnection connection, int address = 1, int outstation = 10)
{
    private readonly List<byte> _fragment = [];
    private int _segment;
    private int _sequence = -1;

    public MemoryConnection Connection => connection;

    public int Outstation { get; set; } = outstation;

    /// <summary>Sends one link frame.</summary>
    public void SendFrame(int control, string data = "", int? to = null) =>
        connection.Write(new WireFrame(control, to ?? Outstation, address, Hex.Parse(data)).ToOctets());

    /// <summary>The control octet and user data of the next frame; empty if none has been sent.</summary>
    public byte[] NextFrame()
    {
        if (connection.TakeFrame() is not { } frame)
        {
            return [];
        }

        Assert.Equal((address, Outstation), (frame.Destination, frame.Source));
        return [(byte)frame.Control, .. frame.Data];
    }

    public void Send(string fragment, int? to = null)
    {
        var segments = Hex.Parse(fragment).Chunk(249).ToArray();
        for (var n = 0; n < segments.Length; n++)
        {
            var header = (n == 0 ? 0x40 : 0) | (n == segments.Length - 1 ? 0x80 : 0) | (_segment++ & 0x3F);
            SendFrame(0xC4, Hex.Format([(byte)header, .. segments[n]]), to);
        }
    }

    /// <summary>The next whole fragment; empty if none has been sent.</summary>
    public byte[] Next()
    {
        while (NextFrame() is { Length: > 0 } frame)
        {
            Assert.Equal(0x44, frame[0]);
            Assert.Equal(_fragment.Count == 0, (frame[1] & 0x40) != 0);
            _fragment.AddRange(frame[2..]);
            if ((frame[1] & 0x80) != 0)
            {
                byte[] whole = [.. _fragment];
                _fragment.Clear();
                return whole;
            }
        }

        return [];
    }

    /// <summary>Waits for a fragment that a handler on another thread has yet to cause.</summary>
    public async Task<byte[]> NextAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        byte[] fragment;
        while ((fragment = Next()).Length == 0)
        {
            await Task.Delay(1, patience.Token);
        }

        return fragment;
    }

    /// <summary>Sends a fragment and returns the next one that comes back.</summary>
    public byte[] Ask(string fragment)
    {
        Send(fragment);
        return Next();
    }

    /// <summary>Like <see cref="Ask"/>, from the function code on, with the next sequence number.</summary>
    public byte[] Request(string functionAndObjects) => Ask($"{0xC0 | (++_sequence & 0x0F):X2} {functionAndObjects}");

    public void Confirm(byte[] response) => Send($"{0xC0 | (response[0] & 0x1F):X2} 00");

    /// <summary>Reads, confirming each fragment that asks for it, and returns the objects of all the fragments.</summary>
    public byte[] ReadAll(string objects)
    {
        List<byte> all = [];
        for (var response = Request("01 " + objects); ; response = Next())
        {
            Assert.NotEmpty(response);
            all.AddRange(response[4..]);
            if ((response[0] & 0x20) != 0)
            {
                Confirm(response);
            }

            if ((response[0] & 0x40) != 0)
            {
                return [.. all];
            }
        }
    }
}
