using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Sqlite.Tests;

/// <summary>What a commit adds to the write-ahead log. Each page costs a frame, and the flash wears with each.</summary>
public sealed class WearTests : StoredPlant
{
    private const int FrameSize = 24 + 512;

    [Fact]
    public async Task An_event_for_two_masters_takes_one_page_and_so_does_its_confirm()
    {
        await Start();
        Outstation.Update(Volts, 1);
        await Durable();

        (await FramesOf(() => Outstation.Update(Volts, 2))).Should().Be(1);
        (await FramesOf(() => Master.ReadAll("3C03 06"))).Should().Be(1);
    }

    [Fact]
    public async Task Four_values_like_a_meters_counts_share_a_page()
    {
        await Start();
        SetValues(1);
        await Durable();

        (await FramesOf(() => SetValues(2))).Should().Be(2, "the number of the commit is on another page");
    }

    [Theory]
    [InlineData("", "00")]
    [InlineData("00", "07 00")]
    [InlineData("000000000000F03F", "00 C0 F03F")]
    [InlineData("0102030405060708 000900", "05 FF 0102030405060708 02 09")]
    public void A_value_is_stored_without_its_zeros(string value, string packed)
    {
        var octets = Convert.FromHexString(value.Replace(" ", "", StringComparison.Ordinal));
        byte[] stored = [.. ZeroPacking.Pack(octets)];
        stored.ShouldBe(packed);
        ZeroPacking.Unpack(stored).Should().Equal(octets);
    }

    private void SetValues(byte octet)
    {
        var batch = new UpdateBatch();
        foreach (var name in new[] { "a", "b", "c", "d" })
        {
            batch.SetState(name, [.. Enumerable.Repeat(octet, 32), .. new byte[96]]);
        }

        Outstation.Update(batch);
    }

    private async Task<long> FramesOf(Action change)
    {
        var before = Snapshot()[Database + "-wal"].Length;
        change();
        await Durable();
        return (Snapshot()[Database + "-wal"].Length - before) / FrameSize;
    }
}
