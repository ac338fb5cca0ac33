namespace Dnp3Outstation.Objects;

/// <summary>The first octet of an application fragment.</summary>
internal readonly record struct ApplicationControl(byte Value)
{
    public ApplicationControl(int sequence, bool first = true, bool last = true, bool confirm = false, bool unsolicited = false)
        : this((byte)((first ? 0x80 : 0) | (last ? 0x40 : 0) | (confirm ? 0x20 : 0) | (unsolicited ? 0x10 : 0) | (sequence & 0x0F)))
    {
    }

    public bool IsFirst => (Value & 0x80) != 0;

    public bool IsLast => (Value & 0x40) != 0;

    public bool WantsConfirm => (Value & 0x20) != 0;

    public bool IsUnsolicited => (Value & 0x10) != 0;

    public int Sequence => Value & 0x0F;

    public override string ToString() =>
        $"{(IsFirst ? "FIR " : "")}{(IsLast ? "FIN " : "")}{(WantsConfirm ? "CON " : "")}{(IsUnsolicited ? "UNS " : "")}seq {Sequence}";
}
