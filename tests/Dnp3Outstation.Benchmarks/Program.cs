using System.Globalization;
using System.Net.Sockets;
using Dnp3Outstation.Benchmarks.Embedding;
using Dnp3Outstation.Benchmarks.Harness;
using Dnp3Outstation.Benchmarks.Micro;
using Dnp3Outstation.Benchmarks.Suites;

const string Usage = """
    usage: BENCHMARK [OPTIONS]

    polls      An integrity poll: of one outstation, and among many
    modbus     A Modbus read of 60 floats, ten times a second
    latency    From a Modbus reply to the unsolicited response with its change
    security   A poll over TLS and an authenticated control, beside the plain ones
    memory     Start-up and memory of each device, and memory for each further outstation
    disk       What a store writes in a day
    all        All of the above
    smoke      All of the above, tiny and with the JIT tool, to show that they work

      --runs 5                  Each figure is the median of this many runs
      --native PATH|none        A native tool, or none to use the JIT tool. Without this, one is published into artifacts/native
      --seconds 1.5             The length of a run. Those of modbus and latency are twice as long
      --warm-up 3               Seconds before a server's first run
      --idle 300                Seconds for which memory and disk watch their outstations
      --points 80,390           The sizes of single outstations, or none
      --outstations 1000,10000  The sizes of fleets, or none
      --meters 100,1000         The numbers of Modbus meters
      --servers LIST            The servers to poll, of native,jit,embedding,hosted,page
      --peer COMMAND            Also polls another stack. {port}, {count} and {analogs} in the command are filled in
      --peer-name Peer          What the tables call it

    micro [BENCHMARKDOTNET OPTIONS]
        Times the parts in memory: all of them, or some with --filter '*Crc*'.
    serve --points FILE --tcp IP:PORT [--count 1] [--address 10] [--master 1] [--as embedding|hosted]
        Runs the embedding until its standard input ends.
    """;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
try
{
    return args switch
    {
        ["micro", .. var rest] => MicroRunner.Run(rest),
        ["serve", .. var rest] => await EmbeddedServer.ServeAsync(rest),
        [var name, .. var rest] when Schedule.Names.Contains(name) => Schedule.Run(name, rest),
        _ => Fail(Usage, 2),
    };
}
catch (Exception error) when (error is ArgumentException or FormatException)
{
    return Fail($"error: {error.Message}", 2);
}
catch (Exception error) when (error is BenchmarkException or IOException or SocketException)
{
    return Fail($"error: {error.Message}", 1);
}

static int Fail(string message, int exitCode)
{
    Console.Error.WriteLine(message);
    return exitCode;
}
