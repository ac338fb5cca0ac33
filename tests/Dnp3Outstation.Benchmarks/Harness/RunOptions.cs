namespace Dnp3Outstation.Benchmarks.Harness;

/// <summary>The command line of a benchmark. The program's usage text says what each option means.</summary>
internal sealed class RunOptions(string[] args)
{
    private static readonly string[] AllServers = ["native", "jit", "embedding", "hosted", "page"];

    private readonly Flags _flags = new(
        args, "--runs", "--native", "--seconds", "--warm-up", "--idle", "--points", "--outstations", "--meters", "--servers", "--peer",
        "--peer-name");

    public int Runs => _flags.Number("--runs", 5);

    public string? Native => _flags.Find("--native");

    public TimeSpan Length => _flags.Seconds("--seconds", 1.5);

    public TimeSpan WarmUp => _flags.Seconds("--warm-up", 3);

    public TimeSpan Idle => _flags.Seconds("--idle", 300);

    public int[] Points => _flags.Numbers("--points", 80, 390);

    public int[] Outstations => _flags.Numbers("--outstations", 1000, 10_000);

    public int[] Meters => _flags.Numbers("--meters", 100, 1000);

    public string[] Servers => _flags.Find("--servers")?.Split(',') ?? AllServers;

    public string? Peer => _flags.Find("--peer");

    public string PeerName => _flags.Find("--peer-name") ?? "Peer";

    /// <summary>Reads every option, so that a wrong one shows before minutes of measuring.</summary>
    public void Validate()
    {
        _ = (Runs, Length, WarmUp, Idle, Outstations, Meters);
        if (Servers.Except(AllServers).FirstOrDefault() is { } unknown)
        {
            throw new ArgumentException($"--servers has '{unknown}', which is not one of {string.Join(", ", AllServers)}.");
        }

        if (Points.Any(points => points is <= Workload.OtherPoints or > Workload.MostPoints))
        {
            throw new ArgumentException($"--points must be from {Workload.OtherPoints + 1} to {Workload.MostPoints}.");
        }
    }
}
