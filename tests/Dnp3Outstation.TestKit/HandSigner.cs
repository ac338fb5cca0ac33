using System.Security.Cryptography;
using System.Text;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Authentication.Wire;

namespace Dnp3Outstation.TestKit;

/// <summary>
/// The master's and the authority's side of Secure Authentication, octet by octet, with the steps apart so that a test can get one
/// wrong. It shares only the key wrap with the product, and that is tested against RFC 3394.
/// </summary>
/// <param name="ask">Sends a fragment, and returns the next that comes back, or nothing.</param>
public sealed class HandSigner(Func<byte[], byte[]> ask)
{
    private int _sequence = -1;

    public HandSigner(BenchMaster master)
        : this(fragment => master.Ask(Hex.Format(fragment)))
    {
    }

    public int User { get; set; } = 1;

    public SecretKey UpdateKey { get; set; } = KeyOf(1);

    public byte[] ControlKey { get; set; } = new byte[16];

    public byte[] LastChallenge { get; set; } = [];

    /// <summary>The challenge sequence number, as last used by either side.</summary>
    public int Count { get; set; }

    /// <summary>A key whose every octet is this one.</summary>
    public static SecretKey KeyOf(int octet, int size = 32) => new(Enumerable.Repeat((byte)octet, size).ToArray());

    public static byte[] Sized(int variation, byte[] body) => [120, (byte)variation, 0x5B, 1, .. Two(body.Length), .. body];

    /// <summary>The code of an authentication error, or null for any other fragment.</summary>
    public static int? ErrorIn(byte[] answer) => answer is [_, 0x83, _, _, 120, 7, ..] ? answer[18] : null;

    /// <summary>A fragment with the next sequence number.</summary>
    public byte[] Fragment(byte[] functionAndObjects) => [(byte)(0xC0 | (++_sequence & 0x0F)), .. functionAndObjects];

    public byte[] Fragment(string functionAndObjects) => Fragment(Hex.Parse(functionAndObjects));

    public byte[] Ask(byte[] fragment) => ask(fragment);

    public byte[] AskStatus() => ask(Fragment([32, 120, 4, 7, 1, .. Two(User)]));

    /// <summary>1 is OK, 2 not initialised, 3 communication failed and 4 authentication failed.</summary>
    public int KeyStatus() => AskStatus()[17];

    public byte[] KeyChange(byte[] status, int size = 16)
    {
        ControlKey = RandomNumberGenerator.GetBytes(size);
        var wrapped = KeyWrap.Wrap(UpdateKey, [.. Two(size), .. ControlKey, .. new byte[size], .. status[10..(21 + status[19])]]);
        return Fragment([32, .. Sized(6, [.. status[10..16], .. wrapped])]);
    }

    public bool SetKeys() => ask(KeyChange(AskStatus())) is [_, 0x83, _, _, 120, 5, ..] status && status[17] == 1;

    /// <summary>Sends a critical request, and returns the reply to its challenge without sending that.</summary>
    public byte[] Hold(byte[] request)
    {
        LastChallenge = ask(request);
        LastChallenge.ShouldStartWith($"{request[0]:X2} 83 ???? 7801 5B 01");
        Count = BitConverter.ToInt32(LastChallenge, 10);
        return [request[0], 32, .. Sized(2, [.. LastChallenge[10..14], .. Two(User), .. Mac(request)])];
    }

    /// <summary>A critical request, its challenge and the reply. Returns what comes of it.</summary>
    public byte[] Prove(string functionAndObjects) => ask(Hold(Fragment(functionAndObjects)));

    public byte[] Aggressive(string functionAndObjects)
    {
        var plain = Fragment(functionAndObjects);
        byte[] lead = [120, 3, 7, 1, .. BitConverter.GetBytes(++Count), .. Two(User)];
        byte[] signed = [.. plain[..2], .. lead, .. plain[2..], 120, 9, 0x5B, 1, 16, 0];
        return [.. signed, .. Mac(signed)];
    }

    /// <summary>An authority's g120v10. The operation is 1 to add, 2 to delete and 3 to change.</summary>
    public byte[] StatusChange(SecretKey authority, int operation, int sequence, string name, int role = 1, int days = 30)
    {
        var text = Encoding.UTF8.GetBytes(name);
        byte[] fields = [(byte)operation, .. BitConverter.GetBytes(sequence), .. Two(role), .. Two(days), .. Two(text.Length)];
        return Fragment([32, .. Sized(10, [4, .. fields, 0, 0, 32, 0, .. text, .. Hmac(authority.Octets, [.. fields, .. text])])]);
    }

    /// <summary>Opens an update key change, takes on the user's number and new key, and returns the closing fragment unsent.</summary>
    public byte[] UpdateKeyChange(SecretKey authority, string outstation, string name, SecretKey key)
    {
        var text = Encoding.UTF8.GetBytes(name);
        byte[] ours = [1, 2, 3, 4];
        var reply = ask(Fragment([32, .. Sized(11, [4, .. Two(text.Length), .. Two(ours.Length), .. text, .. ours])]));
        reply.ShouldStartWith("?? 83 ???? 780C 5B 01");
        User = BitConverter.ToUInt16(reply, 14);
        UpdateKey = key;
        var wrapped = KeyWrap.Wrap(authority, [.. text, .. key.Octets, .. reply[18..]]);
        var mac = Hmac(key.Octets, [.. Encoding.UTF8.GetBytes(outstation), .. ours, .. reply[18..], .. reply[10..16]]);
        return Fragment([32, .. Sized(13, [.. reply[10..16], .. Two(wrapped.Length), .. wrapped]), .. Sized(15, mac)]);
    }

    private static byte[] Two(int number) => [(byte)number, (byte)(number >> 8)];

    private static byte[] Hmac(ReadOnlySpan<byte> key, byte[] data) => HMACSHA256.HashData(key, data);

    private byte[] Mac(byte[] request) => Hmac(ControlKey, [.. LastChallenge, .. request])[..16];
}
