namespace Dnp3Outstation.Link;

/// <summary>The control octet and addresses of a link frame.</summary>
internal readonly record struct FrameHeader(byte Control, ushort Destination, ushort Source)
{
    public const byte DirBit = 0x80;
    public const byte PrmBit = 0x40;
    public const byte FcbBit = 0x20;
    public const byte FcvBit = 0x10;
    public const ushort SelfAddress = 0xFFFC;
    public const ushort FirstBroadcast = 0xFFFD;
    public const ushort BroadcastNeedingConfirm = 0xFFFE;

    public LinkFunction Function => (LinkFunction)(Control & (PrmBit | 0x0F));

    public bool IsFromMaster => (Control & DirBit) != 0;

    public bool IsPrimary => (Control & PrmBit) != 0;

    public bool Fcb => (Control & FcbBit) != 0;

    /// <summary>FCV in a primary frame; in a secondary one the same bit is DFC.</summary>
    public bool Fcv => (Control & FcvBit) != 0;

    public bool IsBroadcast => Destination >= FirstBroadcast;

    /// <summary>Whether the FCV and FCB bits and the presence of user data fit the function.</summary>
    public bool IsConsistentWith(int dataLength) => Function switch
    {
        LinkFunction.ConfirmedUserData => Fcv && dataLength > 0,
        LinkFunction.UnconfirmedUserData => !Fcv && dataLength > 0,
        LinkFunction.TestLinkStates => Fcv && dataLength == 0,
        _ => dataLength == 0 && (IsPrimary ? !Fcv : !Fcb),
    };

    public override string ToString()
    {
        var bits = IsPrimary ? (Fcv ? $" FCB={(Fcb ? 1 : 0)}" : "") : (Fcv ? " DFC" : "");
        var function = Enum.IsDefined(Function) ? Function.ToString() : $"function {Control & 0x0F}";
        return $"{function}{bits} from {Source} to {Destination}";
    }
}
