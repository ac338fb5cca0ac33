using Dnp3Outstation.Link;

namespace Dnp3Outstation.Testing;

/// <summary>The settings of a <see cref="TestMaster"/>.</summary>
public sealed record TestMasterOptions
{
    /// <summary>The outstation's link address. 10 by default.</summary>
    public LinkAddress Outstation { get; init; } = 10;

    /// <summary>The master's own link address. 1 by default.</summary>
    public LinkAddress Master { get; init; } = 1;

    /// <summary>How long connecting and each answer may take. 5 seconds by default. Each frame of a fragment restarts it.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>How long an octet takes on a serial line. The time of a whole frame each way is added to the timeout.</summary>
    public TimeSpan TimePerOctet { get; init; }

    /// <summary>
    /// The first request's sequence number. 0 by default. An outstation may treat a request as a retry if it equals the previous one,
    /// including the sequence number. So a program that is run repeatedly should choose this at random.
    /// </summary>
    public int FirstSequence { get; init; }

    /// <summary>Given a line for each frame, with its octets, and the lines of each fragment. "&gt;" is to the outstation.</summary>
    public Action<string>? Trace { get; init; }

    /// <summary>What measures the master's timeouts. Real time by default, also when the outstation's is simulated.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    internal TimeSpan Patience => Timeout + (TimePerOctet * (2 * Frame.MaxSize));

    internal static TestMasterOptions Checked(TestMasterOptions? options)
    {
        options ??= new();
        Setting.Require(options.Timeout is { Ticks: > 0, TotalDays: <= 1 }, nameof(Timeout), options.Timeout, "over 0, up to a day");
        Setting.Require(options.TimePerOctet.TotalSeconds is >= 0 and <= 1, nameof(TimePerOctet), options.TimePerOctet, "from 0 to 1 s");
        Setting.InRange(nameof(FirstSequence), options.FirstSequence, 0, 15);
        return options;
    }
}
