using System.Diagnostics;
using System.Runtime.InteropServices;
using Dnp3Outstation.Benchmarks.Harness;

namespace Dnp3Outstation.Benchmarks.Suites;

/// <summary>Runs one benchmark or all of them, in an order that lets the long idle waits overlap with other work.</summary>
internal static class Schedule
{
    public static readonly string[] Names = ["polls", "modbus", "latency", "security", "memory", "disk", "all", "smoke"];

    private static readonly string[] Smoke =
        "--runs 1 --native none --seconds 0.05 --warm-up 0.05 --idle 1 --points 390 --outstations 3 --meters 3".Split(' ');

    public static int Run(string name, string[] args)
    {
        var options = new RunOptions(name == "smoke" ? [.. Smoke, .. args] : args);
        options.Validate();
        BenchmarkException.Unless(OperatingSystem.IsLinux(), "These benchmarks need Linux. Only micro runs elsewhere.");
        if (Wants("polls"))
        {
            Loopback.RequireDescriptors("--outstations", options.Outstations.DefaultIfEmpty().Max(), forEach: 2);
        }

        if (Wants("modbus") || Wants("latency"))
        {
            Loopback.RequireDescriptors("--meters", options.Meters.DefaultIfEmpty().Max(), forEach: 3);
        }

        using var shop = new Workshop(options);
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => shop.Dispose());
        using var termination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => shop.Dispose());
        shop.Prepare();
        var watch = Stopwatch.StartNew();
        Console.WriteLine(
            $"{Workshop.Configuration} build, {RuntimeInformation.FrameworkDescription}, {RuntimeInformation.OSDescription}, " +
            $"{Environment.ProcessorCount} cores. Medians of {options.Runs} runs, with their ranges.");

        // The idle outstations take next to no CPU. They are gone before latency is measured, which their syncs could disturb.
        var devices = Wants("memory") ? new DeviceMemory(shop) : null;
        var disk = Wants("disk") ? new DiskWrites(shop) : null;
        RunIfWanted("polls", Polls.Run);
        RunIfWanted("security", Security.Run);
        RunIfWanted("memory", FleetMemory.Run);
        devices?.Finish();
        disk?.Finish();
        RunIfWanted("modbus", ModbusGateway.RunReads);
        RunIfWanted("latency", ModbusGateway.RunLatency);

        // A smoke run may share its machine, and is too short for rates.
        string[] shortfalls = name == "smoke" ? [] : [.. shop.Shortfalls];
        Console.WriteLine($"\nThat took {watch.Elapsed.TotalSeconds:F0} s.");
        Array.ForEach(shortfalls, shortfall => Console.Error.WriteLine($"error: {shortfall}"));
        return shortfalls.Length == 0 ? 0 : 1;

        bool Wants(string benchmark) => name == benchmark || name is "all" or "smoke";

        void RunIfWanted(string benchmark, Action<Workshop> run)
        {
            if (Wants(benchmark))
            {
                run(shop);
            }
        }
    }
}
