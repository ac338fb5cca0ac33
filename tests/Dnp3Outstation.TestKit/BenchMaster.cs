using Dnp3Outstation.Decoding;
using Xunit;

namespace Dnp3Outstation.TestKit;

/// <summary>
/// The master's link layer in memory, in annotated hex and without awaits. Fragments start with their application control octet.
/// <see cref="WireFrame"/> checks every frame that arrives.
/// </summary>
public sealed class BenchMaster
{
    private readonly int _address;
    private int _sequence = -1;
    private bool _isInFragment;

    public BenchMaster(MemoryConnection connection, int address = 1, int outstation = 10)
    {
        _address = address;
        Connection = connection;
        Typed = TestMaster.Over(connection, new() { Master = address, Outstation = outstation, Timeout = Patience.Limit });
    }

    public MemoryConnection Connection { get; }

    /// <summary>How many writes the outstation has made on the connection.</summary>
    public int Writes => Connection.Writes;

    /// <summary>The same master, for typed requests. It counts sequence numbers apart from <see cref="Request"/>.</summary>
    public TestMaster Typed { get; }

    public int Outstation { get => Link.Outstation.Value; set => Link.Outstation = value; }

    private MasterLink Link => Typed.Link;

    /// <summary>Sends one link frame.</summary>
    public void SendFrame(int control, string data = "", int? to = null) =>
        Link.SendFrameAsync((byte)control, Hex.Parse(data), to).GetAwaiter().GetResult();

    /// <summary>The control octet and user data of the next frame; empty if none has been sent.</summary>
    public byte[] NextFrame() => Link.ReceiveFrameAsync(TimeSpan.Zero).GetAwaiter().GetResult() is { } frame ? Checked(frame) : [];

    public void Send(string fragment, int? to = null) => Link.SendAsync(Hex.Parse(fragment), to).GetAwaiter().GetResult();

    /// <summary>The next whole fragment; empty if none has been sent.</summary>
    public byte[] Next() => ReceiveAsync(TimeSpan.Zero).GetAwaiter().GetResult() ?? [];

    /// <summary>Waits for a fragment that a handler on another thread has yet to cause.</summary>
    public async Task<byte[]> NextAsync() => await ReceiveAsync(Patience.Limit) ?? throw new TimeoutException("No fragment came.");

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

    private async Task<byte[]?> ReceiveAsync(TimeSpan wait)
    {
        Link.OnFrame = CheckSegment;
        try
        {
            return await Link.ReceiveAsync(wait);
        }
        finally
        {
            Link.OnFrame = null;
        }
    }

    // The master itself would put up with more than the outstation may send.
    private void CheckSegment(FoundFrame found)
    {
        var frame = Checked(found);
        Assert.Equal(0x44, frame[0]);
        Assert.Equal(!_isInFragment, (frame[1] & 0x40) != 0);
        _isInFragment = (frame[1] & 0x80) == 0;
    }

    private byte[] Checked(FoundFrame found)
    {
        var frame = WireFrame.Take([.. found.Octets.Span])!;
        Assert.Equal((_address, Outstation), (frame.Destination, frame.Source));
        return [(byte)frame.Control, .. frame.Data];
    }
}
