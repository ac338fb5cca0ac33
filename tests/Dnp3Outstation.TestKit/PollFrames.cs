namespace Dnp3Outstation.TestKit;

/// <summary>
/// Frames from master 1 to outstation 10, made in advance so that polling allocates nothing. Each array is by sequence number.
/// </summary>
public static class PollFrames
{
    /// <summary>Where a fragment's first frame has the application control octet.</summary>
    public const int ControlAt = 11;

    public const int FinalBit = 0x40;
    public const int ConfirmBit = 0x20;
    public const int UnsolicitedBit = 0x10;

    private static readonly byte[][] Confirms = [.. Of("00"), .. Of("00", UnsolicitedBit)];

    public static byte[][] Integrity { get; } = Of("01 3C0206 3C0306 3C0406 3C0106");

    public static byte[][] Events { get; } = Of("01 3C0206 3C0306 3C0406");

    /// <summary>A request that fits one frame, from its function code on.</summary>
    public static byte[][] Of(string request, int controlBits = 0) => [.. Enumerable.Range(0, 16).Select(sequence =>
        new WireFrame(0xC4, 10, 1, [0xC0, (byte)(0xC0 | controlBits | sequence), .. Hex.Parse(request)]).ToOctets())];

    public static byte[] ConfirmOf(int control) => Confirms[control & (UnsolicitedBit | 0x0F)];
}
