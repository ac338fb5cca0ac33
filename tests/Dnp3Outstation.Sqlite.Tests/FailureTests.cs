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
    [InlineData("PRAGMA user_version = 3", "*has format 3, from a newer version*")]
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
    [InlineData("emptied")]
    public async Task A_damaged_file_is_set_aside_whole_and_the_next_start_is_empty(string damage)
    {
        await WriteOneEvent();
        var octets = File.ReadAllBytes(Database);
        var position = damage switch { "header" => 3, "page" => 512, _ => octets.AsSpan().IndexOf(BitConverter.GetBytes(230.25)) };
        octets[position] ^= 0x41;
        octets = damage switch { "cut off" => octets[..1300], "emptied" => [], _ => octets };
        File.WriteAllBytes(Database, octets);

        await FluentActions.Awaiting(() => Start()).Should().ThrowAsync<StoreException>()
            .WithMessage("*is damaged*set aside in *damaged-1;*");
        File.ReadAllBytes(Path.Combine(Folder, "damaged-1", "outstation.db")).Should().Equal(octets);
        await Start();
        Master.Request("01").ShouldBe("C0 81 0008");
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
        await FillTheDisk();
        Outstation.Update(Volts, 901);
        await FluentActions.Awaiting(Durable).Should().ThrowAsync<StoreException>();
        Master.Request("01").ShouldBe("C0 81 4400");
        Outstation.GetStatus().Masters[0].QueuedEvents.Should().Be(901);
        Bench.Log.Lines.Should().ContainMatch("Error: The store failed*the disk is full*");

        await Start();
        Master.ReadAll("2002 06").ShouldBe("2002 28 0100 2C01 01 0100");
    }

    [Fact]
    public async Task When_there_is_room_again_the_store_catches_up_by_itself()
    {
        var store = await FillTheDisk();
        Master.ReadAll("2002 08 8303");
        Outstation.Update(Volts, 901);
        Bench.Advance(10_000);
        Master.Request("01").ShouldBe("?? 81 4400");
        Bench.Log.Lines.Where(line => line.Contains("The store failed", StringComparison.Ordinal)).Should().ContainSingle();

        store.PageLimit = 1000;
        Bench.Advance(2000);
        Master.Request("01").ShouldBe("?? 81 0400");
        Outstation.GetStatus().StoreFailure.Should().BeNull();

        await StartAfterKill();
        Master.ReadAll("2002 06").ShouldBe("2002 28 0200 2C01 01 8403 2C01 01 8503  // 899 were confirmed while the disk was full");
        Outstation.GetStatus().Masters[1].QueuedEvents.Should().Be(901);
    }

    [Fact]
    public async Task A_store_that_does_not_say_it_can_be_retried_is_never_called_again()
    {
        var calls = 0;
        await Start(builder => builder.UseStore(new HookedStore(_ => throw new IOException($"call {++calls}"))));
        Master.Request("02 2201 28 0100 2C01 0A00").ShouldBe("C0 81 4000");
        Bench.Advance(60_000);
        Master.Request("02 2201 28 0100 2C01 0B00").ShouldBe("C1 81 4000");
        await FluentActions.Awaiting(Durable).Should().ThrowAsync<StoreException>().WithMessage("*call 1");
        calls.Should().Be(1);
    }

    [Fact]
    public async Task An_update_after_disposal_is_not_reported_durable()
    {
        await Start();
        await Outstation.DisposeAsync();
        Outstation.Update(Volts, 1);
        await FluentActions.Awaiting(Durable).Should().ThrowAsync<ObjectDisposedException>();
    }

    private async Task<SqliteStore> FillTheDisk()
    {
        var store = new SqliteStore(Folder) { PageLimit = 12 };
        await Start(builder => builder.UseStore(store));
        Outstation.Update(Volts, 1);
        await Durable();
        for (var value = 2; value <= 900; value++)
        {
            Outstation.Update(Volts, value);
        }

        await FluentActions.Awaiting(Durable).Should().ThrowAsync<StoreException>().WithMessage("*cannot be written: the disk is full.");
        return store;
    }

    private async Task WriteOneEvent()
    {
        await Start();
        Outstation.Update(Volts, 230.25);
        await Stop();
    }
}
