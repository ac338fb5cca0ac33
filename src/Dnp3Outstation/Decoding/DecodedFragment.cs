using System.Buffers.Binary;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Decoding;

/// <summary>A decoded request or response fragment.</summary>
public sealed class DecodedFragment
{
    private readonly byte[] _octets;

    private DecodedFragment(byte[] octets)
    {
        _octets = octets;
        if (octets.Length < HeaderSize)
        {
            Fault = ObjectFault.Truncated;
            return;
        }

        var walk = new HeaderWalk(Function, octets.AsSpan(HeaderSize));
        Indications = IsResponse ? (Indications)BinaryPrimitives.ReadUInt16LittleEndian(octets.AsSpan(2)) : null;
        Headers = walk.Headers;
        Fault = walk.Fault;
    }

    /// <summary>The whole fragment, from its application control octet on.</summary>
    public ReadOnlyMemory<byte> Octets => _octets;

    /// <summary>The octets after the function code and the IIN.</summary>
    public ReadOnlyMemory<byte> ObjectOctets => Octets[Math.Min(HeaderSize, _octets.Length)..];

    /// <summary>The function, which may be one that the standard does not define.</summary>
    public FunctionCode Function => (FunctionCode)_octets[1];

    /// <summary>The application sequence number, from 0 to 15.</summary>
    public int Sequence => Control.Sequence;

    /// <summary>The FIR bit.</summary>
    public bool IsFirst => Control.IsFirst;

    /// <summary>The FIN bit.</summary>
    public bool IsFinal => Control.IsLast;

    /// <summary>The CON bit.</summary>
    public bool WantsConfirm => Control.WantsConfirm;

    /// <summary>The UNS bit.</summary>
    public bool IsUnsolicited => Control.IsUnsolicited;

    /// <summary>The IIN of a response. Null for a request.</summary>
    public Indications? Indications { get; }

    /// <summary>The object headers. After a <see cref="Fault"/>, the last may be the one at fault, with no count or objects.</summary>
    public IReadOnlyList<DecodedHeader> Headers { get; } = [];

    /// <summary>The objects of all the headers, in order.</summary>
    public IEnumerable<DecodedObject> Objects => Headers.SelectMany(header => header.Objects);

    /// <summary>Why decoding stopped before the end, if it did.</summary>
    public ObjectFault Fault { get; }

    /// <summary>The fault in words, or null.</summary>
    public string? FaultMessage => Fault == ObjectFault.None ? null : FragmentText.Describe(Fault);

    internal ApplicationControl Control => new(_octets[0]);

    internal bool IsResponse => Function >= FunctionCode.Response;

    private int HeaderSize => IsResponse ? 4 : 2;

    /// <summary>Decodes a fragment that has no link or transport octets. Returns null if it is too short to hold a function.</summary>
    public static DecodedFragment? Decode(ReadOnlySpan<byte> fragment) => fragment.Length < 2 ? null : new(fragment.ToArray());

    /// <summary>A line for the fragment, and indented lines for its headers and objects.</summary>
    public override string ToString() => string.Join(Environment.NewLine, FragmentText.Lines(this));
}
