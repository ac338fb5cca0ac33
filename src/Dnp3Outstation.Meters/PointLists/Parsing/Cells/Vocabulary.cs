using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>The words that people write for each value of something. Letter case, spaces and punctuation do not count.</summary>
internal sealed class Vocabulary<T>
    where T : struct
{
    private readonly Dictionary<string, T> _values = [];

    /// <param name="advice">The usual words, to complete "Write".</param>
    /// <param name="entries">Each value, with its words as <see cref="Cell.Key"/> gives them, separated by spaces.</param>
    public Vocabulary(string advice, params ReadOnlySpan<(T Value, string Words)> entries)
    {
        Advice = advice;
        foreach (var (value, words) in entries)
        {
            foreach (var word in words.Split(' '))
            {
                _values.Add(word, value);
            }
        }
    }

    public string Advice { get; }

    /// <summary>The value of a word, or of its plural.</summary>
    public T? Find(string text)
    {
        var key = Cell.Key(text);
        var found = _values.TryGetValue(key, out var value) || (key is [_, _, .., 's'] && _values.TryGetValue(key[..^1], out value));
        return found ? value : null;
    }
}

internal enum Access
{
    Read,
    ReadWrite,
    Write,
}

/// <summary>The words of the columns that describe a DNP3 point.</summary>
internal static class PointWords
{
    public static Vocabulary<ListedType> Types { get; } = new(
        "binary, double-bit, analog, counter, binary output, analog output or octet string",
        (ListedType.Binary, "binary binaryinput binaryin bi di digital digitalinput status statusinput singlebit singlebitbinaryinput"),
        (ListedType.DoubleBit, "doublebit doublebitinput doublebitbinary doublebitbinaryinput doublebinary doublepoint dbi dbbi dpi"),
        (ListedType.Analog, "analog analoginput analogin analogue analogueinput ai"),
        (ListedType.Counter, "counter binarycounter counterinput accumulator acc bc ci ct cnt ctr"),
        (ListedType.BinaryOutput, "binaryoutput binaryout binaryoutputstatus bo do digitaloutput control relay crob "
            + "controlrelayoutputblock"),
        (ListedType.AnalogOutput, "analogoutput analogout analogoutputstatus analogueoutput ao setpoint"),
        (ListedType.OctetString, "octetstring octet string text os"));

    public static Vocabulary<ListedType> Groups { get; } = new(
        "1, 3, 10, 20, 30, 40 or 110",
        (ListedType.Binary, "1 01 g1"),
        (ListedType.DoubleBit, "3 03 g3"),
        (ListedType.BinaryOutput, "10 12 g10 g12"),
        (ListedType.Counter, "20 g20"),
        (ListedType.Analog, "30 g30"),
        (ListedType.AnalogOutput, "40 41 g40 g41"),
        (ListedType.OctetString, "110 g110"));

    public static Vocabulary<bool> Flags { get; } = new("yes or no", (true, "yes y true t 1 x on required"), (false, "no n false f 0 off"));

    public static Vocabulary<ListedControls> Controls { get; } = new(
        "any of latch, pulse and trip/close",
        (ListedControls.Latch, "latch latched latching"),
        (ListedControls.Pulse, "pulse pulsed"),
        (ListedControls.TripClose, "tripclose closetrip"),
        (ListedControls.All, "all any"));

    public static string NameOf(ListedType type) => type switch
    {
        ListedType.DoubleBit => "double-bit",
        ListedType.BinaryOutput => "binary output",
        ListedType.AnalogOutput => "analog output",
        ListedType.OctetString => "octet string",
        _ => Cell.Key(type.ToString()),
    };
}

/// <summary>The words of the columns that describe a register.</summary>
internal static class RegisterWords
{
    public static Vocabulary<RegisterTable> Tables { get; } = new(
        "holding, input, coil or discrete input, or the function that reads it (1 to 4)",
        (RegisterTable.Coils, "coil 1 01 0x01 fc1 fc01 0x 0xxxx coilstatus readcoil discreteoutput discreteoutputcoil "
            + "5 05 0x05 fc5 fc05 15 0x0f fc15 0105 115 0115 1515 010515"),
        (RegisterTable.DiscreteInputs, "discrete discreteinput di 2 02 0x02 fc2 fc02 1x 1xxxx inputstatus readdiscreteinput "
            + "discreteinputcontact"),
        (RegisterTable.HoldingRegisters, "holding holdingregister hr 3 03 0x03 fc3 fc03 4x 4xxxx readholdingregister "
            + "modbusholdingregister analogoutputholdingregister 6 06 0x06 fc6 fc06 16 0x10 fc16 36 0306 316 0316 3616 030616"),
        (RegisterTable.InputRegisters, "input inputregister ir 4 04 0x04 fc4 fc04 3x 3xxxx readinputregister "
            + "analoginputregister modbusinputregister"));

    public static Vocabulary<Access> Accesses { get; } = new(
        "R, RW or W",
        (Access.Read, "r ro rd read readonly no n false f 0"),
        (Access.ReadWrite, "rw wr rdwr rwc rwp readwrite writable yes y true t 1 x"),
        (Access.Write, "w wo wc write writeonly"));

    // "Little-endian" is left out: people mean CDAB by it as often as DCBA.
    public static Vocabulary<WordOrder> Orders { get; } = new(
        "ABCD (high word first), CDAB (low word first), BADC or DCBA",
        (WordOrder.HighFirst, "ab abcd abcdefgh highfirst highwordfirst highlow mswfirst msw big bigendian be bebe"),
        (WordOrder.LowFirst, "cdab ghefcdab lowfirst lowwordfirst lowhigh lswfirst lsw mixed mixedendian bele wordswap wordswapped"),
        (WordOrder.HighFirstBytesSwapped, "ba badc badcfehg highfirstbytesswapped lebe byteswap byteswapped"),
        (WordOrder.LowFirstBytesSwapped, "dcba hgfedcba lowfirstbytesswapped lele"));
}
