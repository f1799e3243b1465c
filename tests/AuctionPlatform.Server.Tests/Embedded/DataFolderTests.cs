using AuctionPlatform.Embedded;
using AuctionPlatform.EventStore;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Embedded;

public sealed class DataFolderTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private DataFolder Folder => new(_scratch.PathOf("node"));

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Keys_are_generated_once_and_only_their_owner_can_read_them()
    {
        Assert.Null(Folder.FindOperatorKey());
        var (operatorKey, masterKey) = (Folder.OperatorKey(), Folder.MasterKey());

        Assert.Equal(
            (operatorKey, masterKey, operatorKey),
            (Folder.OperatorKey(), Folder.MasterKey(), Folder.FindOperatorKey())
        );
        Assert.Equal(32, Convert.FromBase64String(masterKey).Length);
        Assert.NotEqual(masterKey, new DataFolder(_scratch.PathOf("other")).MasterKey());
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(
                UnixFileMode.UserRead | UnixFileMode.UserWrite,
                File.GetUnixFileMode(_scratch.PathOf("node/master.key"))
            );
            Assert.Equal(
                UnixFileMode.UserRead | UnixFileMode.UserWrite,
                File.GetUnixFileMode(_scratch.PathOf("node/operator.key"))
            );
        }
    }

    [Fact]
    public void No_master_key_is_generated_beside_an_existing_database()
    {
        Directory.CreateDirectory(Folder.ServerPath);

        Assert.Contains("AUCTION_MASTER_KEY", Assert.Throws<StartupException>(Folder.MasterKey).Message);
        Assert.Empty(Directory.GetFiles(Folder.Path));
    }

    [Fact]
    public void A_damaged_master_key_is_named()
    {
        Folder.MasterKey();
        File.WriteAllText(_scratch.PathOf("node/master.key"), "c2hvcnQ=");

        Assert.Contains("master.key is not 32 bytes", Assert.Throws<StartupException>(Folder.MasterKey).Message);
    }

    [Fact]
    public void A_second_node_is_refused_until_the_first_lets_go()
    {
        using (Folder.Lock())
        {
            Assert.Contains("Another node", Assert.Throws<StartupException>(Folder.Lock).Message);
        }

        Folder.Lock().Dispose();
    }

    [Fact]
    public void A_file_in_the_place_of_the_folder_is_explained()
    {
        File.WriteAllText(Folder.Path, "");

        Assert.Contains("--data", Assert.Throws<StartupException>(Folder.Lock).Message);
    }

    [Fact]
    public void Client_commands_find_the_latest_address()
    {
        Assert.Null(Folder.FindUrl());
        Folder.PublishUrl("http://127.0.0.1:1");
        Folder.PublishUrl("http://127.0.0.1:2");

        Assert.Equal("http://127.0.0.1:2", Folder.FindUrl());
    }
}
