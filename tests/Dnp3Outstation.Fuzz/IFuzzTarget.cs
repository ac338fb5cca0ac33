namespace Dnp3Outstation.Fuzz;

/// <summary>A part of the product that takes outside input. Any exception from <see cref="Run"/> is a finding.</summary>
internal interface IFuzzTarget
{
    /// <summary>Good inputs for the fuzzer to start from.</summary>
    IEnumerable<byte[]> Seeds { get; }

    void Run(byte[] input);
}
