using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Benchmarks.Harness;

/// <summary>Finds places to listen. Each server gets a loopback address to itself, so that several can have 10,000 ports at once.</summary>
internal static class Loopback
{
    private const int FirstPort = 15_000;
    private const int SpareDescriptors = 100;

    private static readonly Lazy<Socket> Claim = new(ClaimNetwork);

    private static int _taken;

    /// <summary>The first of some consecutive ports that are free.</summary>
    public static IPEndPoint Take(int ports = 1)
    {
        var number = Interlocked.Increment(ref _taken);
        var network = ((IPEndPoint)Claim.Value.LocalEndPoint!).Address.GetAddressBytes()[..2];
        byte[] address = [.. network, (byte)(number / 250), (byte)(1 + (number % 250))];
        return RequireFree(new(new IPAddress(address), FirstPort), ports);
    }

    public static IPEndPoint RequireFree(IPEndPoint first, int ports)
    {
        var last = first.Port + ports - 1;
        var ephemeral = Array.ConvertAll(File.ReadAllLines("/proc/sys/net/ipv4/ip_local_port_range")[0].Split('\t'), Number);
        BenchmarkException.Unless(
            last < ephemeral[0] || first.Port > ephemeral[1],
            $"Ports {first.Port} to {last} reach into net.ipv4.ip_local_port_range, where any connection may take one.");
        for (var port = first.Port; port <= last; port++)
        {
            using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                probe.Bind(new IPEndPoint(first.Address, port));
            }
            catch (SocketException error)
            {
                throw new BenchmarkException($"{first.Address}:{port} cannot be used: {error.Message}. Stop the program that has it.");
            }
        }

        return first;
    }

    /// <summary>The runtime has raised this process's limit as far as it may, and the children inherit that.</summary>
    public static void RequireDescriptors(string option, int count, int forEach)
    {
        var line = File.ReadLines("/proc/self/limits").First(line => line.StartsWith("Max open files", StringComparison.Ordinal));
        var limit = Number(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[3]);
        var needed = (count * forEach) + SpareDescriptors;
        BenchmarkException.Unless(
            needed <= limit,
            $"{option} {count} needs {needed} file descriptors, and the limit is {limit}. " +
            $"Raise it with ulimit -n, or give {option} up to {Math.Max(0, limit - SpareDescriptors) / forEach}.");
    }

    /// <summary>A UDP port marks a network 127.N.0.0/16 as this process's own, which keeps two benchmarks on one machine apart.</summary>
    private static Socket ClaimNetwork()
    {
        var claim = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        for (byte network = 1; network < byte.MaxValue; network++)
        {
            try
            {
                claim.Bind(new IPEndPoint(new IPAddress([127, network, 0, 1]), FirstPort));
                return claim;
            }
            catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
            }
        }

        throw new BenchmarkException($"UDP port {FirstPort} is in use on every loopback address. Stop the program that has it.");
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
