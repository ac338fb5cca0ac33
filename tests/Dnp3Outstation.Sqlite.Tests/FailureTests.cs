using Dnp3Outstation.Storage;
using Dnp3Outstation.TestKit;
using Microsoft.Data.Sqlite;

namespace Dnp3Outstation.Sqlite.Tests;

public sealed class FailureTests : StoredPlant
{
    [Fact]
    public async Task A_second_outstation_on_the_folder_is_refused_until_the_first_is_gone()
    {
        await Start();
        new OutstationBuilder().UseSqliteStore(Folder).Invoking(builder => builder.Build())
            .Should().Throw<StoreException>().WithMessage($"*{Folder}*another outstation is using it.");
        await Stop();
        await using var second = new OutstationBuilder().UseSqliteStore(Folder).Build();
    }

    [Fact]
    public void A_folder_that_cannot_be_made_is_named()
    {
        File.WriteAllText(Database, "");
        new OutstationBuilder().UseSqliteStore(Path.Combine(Database, "inside")).Invoking(builder => builder.Build())
            .Should().Throw<StoreException>().WithMessage("The state folder *inside cannot be used: *");
    }

    [Theory]
    [InlineData("PRAGMA user_version = 2", "*has format 2, from a newer version*")]
    [InlineData("PRAGMA application_id = 7", "*is another program's database*")]
    public async Task A_file_that_is_not_for_this_version_is_refused_and_left_as_it_is(string change, string message)
    {
        await WriteOneEvent();
        using (var connection = new SqliteConnection($"Data Source={Database};Pooling=false"))
        {
            connection.Open();
            using var command = new SqliteCommand(change, connection);
            command.ExecuteNonQuery();
        }

        var before = File.ReadAllBytes(Database);
        await FluentActions.Awaiting(() => Start()).Should().ThrowAsync<StoreException>().WithMessage(message);
        File.ReadAllBytes(Database).Should().Equal(before);
    }

    [Theory]
    [InlineData("header")]
    [InlineData("page")]
    [InlineData("value")]
    [InlineData("cut off")]
    public async Task A_damaged_file_is_set_aside_whole_and_the_next_start_is_empty(string damage)
    {
        await WriteOneEvent();
        var octets = File.ReadAllBytes(Database);
        var position = damage switch { "header" => 3, "page" => 4096, _ => octets.AsSpan().IndexOf(BitConverter.GetBytes(230.25)) };
        octets[position] ^= 0x41;
        octets = damage == "cut off" ? octets[..5000] : octets;
        File.WriteAllBytes(Database, octets);

        await FluentActions.Awaiting(() => Start()).Should().ThrowAsync<StoreException>()
            .WithMessage("*is damaged*set aside in *damaged-1;*");
        File.ReadAllBytes(Path.Combine(Folder, "damaged-1", "outstation.db")).Should().Equal(octets);
        await Start();
        Master.Request("01").ShouldBe("C0 81 0000");
    }

    [Fact]
    public async Task A_log_whose_database_is_gone_is_set_aside_too()
    {
        File.WriteAllText(Database + "-wal", "commits");
        await FluentActions.Awaiting(() => Start()).Should().ThrowAsync<StoreException>().WithMessage("*is damaged*");
        File.ReadAllText(Path.Combine(Folder, "damaged-1", "outstation.db-wal")).Should().Be("commits");
    }

    [Fact]
    public async Task A_disk_that_fills_raises_device_trouble_and_the_outstation_goes_on_from_memory()
    {
        await Start(builder => builder.UseStore(new SqliteStore(Folder) { PageLimit = 4 }));
        Outstation.Update(Volts, 1);
        await Durable();
        for (var value = 2; value <= 900; value++)
        {
            Outstation.Update(Volts, value);
        }

        await FluentActions.Awaiting(Durable).Should().ThrowAsync<StoreException>().WithMessage("*cannot be written: the disk is full.");
        Outstation.Update(Volts, 901);
        await FluentActions.Awaiting(Durable).Should().ThrowAsync<StoreException>();
        Master.Request("01").ShouldBe("C0 81 4400");
        Outstation.GetStatus().Masters[0].QueuedEvents.Should().Be(901);
        Bench.Log.Lines.Should().ContainMatch("Error: The store failed*the disk is full*");

        await Start();
        Master.ReadAll("2002 06").ShouldBe("2002 28 0100 2C01 01 0100");
    }

    [Fact]
    public async Task An_update_after_disposal_is_not_reported_durable()
    {
        await Start();
        await Outstation.DisposeAsync();
        Outstation.Update(Volts, 1);
        await FluentActions.Awaiting(Durable).Should().ThrowAsync<ObjectDisposedException>();
    }

    private async Task WriteOneEvent()
    {
        await Start();
        Outstation.Update(Volts, 230.25);
        await Stop();
    }
}
