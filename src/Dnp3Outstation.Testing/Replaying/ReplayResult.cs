using Dnp3Outstation.Decoding;

namespace Dnp3Outstation.Testing;

/// <summary>How an outstation's answers compare with those of a recording.</summary>
public sealed class ReplayResult
{
    private readonly IReadOnlyList<FoundFault> _faults;

    internal ReplayResult(int answers, IReadOnlyList<ReplayDifference> differences, IReadOnlyList<FoundFault> faults)
    {
        Answers = answers;
        Differences = differences;
        _faults = faults;
    }

    /// <summary>How many recorded answers were compared.</summary>
    public int Answers { get; }

    /// <summary>The answers that differ, are missing or were not expected.</summary>
    public IReadOnlyList<ReplayDifference> Differences { get; }

    /// <summary>Fails a test of any framework unless every answer matched.</summary>
    /// <exception cref="ReplayException">There are differences. The message shows them all.</exception>
    public void EnsureMatch()
    {
        if (Differences.Count > 0)
        {
            throw new ReplayException(ToString());
        }
    }

    /// <summary>Every difference, with "-" before what was recorded and "+" before what came.</summary>
    public override string ToString() => string.Join(
        Environment.NewLine + Environment.NewLine,
        [
            $"{Counted.Of(Differences.Count, "difference")} in {Counted.Of(Answers, "recorded answer")}"
                + (Differences.Count > 0 ? " (- recorded, + actual)." : "."),
            .. Differences.Select(difference => difference.ToString()),
            .. _faults.Take(1).Select(fault =>
                $"The recording has {Counted.Of(_faults.Count, "fault")}, not replayed. At {fault.Place}: {fault.Message}."),
        ]);
}

/// <summary>One answer that is not as recorded.</summary>
public sealed class ReplayDifference
{
    private readonly string _text;

    internal ReplayDifference(Place place, DecodedFragment? expected, DecodedFragment? actual, IEnumerable<string> lines)
    {
        Place = place;
        Expected = expected;
        Actual = actual;
        _text = string.Join(Environment.NewLine, lines);
    }

    /// <summary>Where the recording has the answer, or else what came before it.</summary>
    public Place Place { get; }

    /// <summary>The recorded answer. Null if the outstation sent one too many.</summary>
    public DecodedFragment? Expected { get; }

    /// <summary>The outstation's answer. Null if none came.</summary>
    public DecodedFragment? Actual { get; }

    /// <summary>The place, the request, and the lines that differ.</summary>
    public override string ToString() => _text;
}

/// <summary>An outstation's answers are not those of the recording.</summary>
public sealed class ReplayException : Exception
{
    internal ReplayException(string message)
        : base(message)
    {
    }
}
