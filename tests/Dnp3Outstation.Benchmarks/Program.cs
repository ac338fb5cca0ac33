using System.ComponentModel;
using System.Net.Sockets;
using Dnp3Outstation.Benchmarks.Load;
using Dnp3Outstation.Benchmarks.Micro;

const string Usage = """
    micro [BENCHMARKDOTNET OPTIONS]
        Times the parts in memory: all of them, or some with --filter '*Crc*'.
    load [--tool PATH] [--count 1] [--analogs 40] [--seconds 3] [--port 12000]
        Starts the plain embedding, or the tool, and polls its outstations over loopback.
    serve --points FILE --tcp IP:PORT [--count 1] [--address 10] [--master 1]
        Runs the plain embedding until its standard input ends.
    """;

try
{
    return args switch
    {
        ["micro", .. var rest] => MicroRunner.Run(rest),
        ["load", .. var rest] => await LoadTest.RunAsync(rest),
        ["serve", .. var rest] => await PlainEmbedding.ServeAsync(rest),
        _ => Fail(Usage),
    };
}
catch (Exception error) when (error is ArgumentException or FormatException or IOException or SocketException or Win32Exception)
{
    return Fail($"error: {error.Message}");
}

static int Fail(string message)
{
    Console.Error.WriteLine(message);
    return 2;
}
