using System.Collections.Concurrent;
using System.Diagnostics;

namespace AuctionPlatform.Testing;

/// <summary>The built <c>auction serve</c> as a real process. The project that uses this references AuctionPlatform.Cli.</summary>
public sealed class NodeProcess : IAsyncDisposable
{
    private const string Announcement = "Listening on ";
    private const int KeptLines = 20_000;

    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false })
    {
        Timeout = TimeSpan.FromSeconds(10),
    };

    private readonly Process _process;
    private readonly ConcurrentQueue<string> _lines = new();
    private volatile Uri? _url;

    private NodeProcess(ProcessStartInfo command)
    {
        _process = new Process { StartInfo = command };
        _process.OutputDataReceived += (_, line) => Record(line.Data);
        _process.ErrorDataReceived += (_, line) => Record(line.Data);
        _process.Start();
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    /// <summary>The program under test: the one built beside the tests, unless AUCTION_TEST_PROGRAM names another auction.dll.</summary>
    public static string Program { get; } =
        Environment.GetEnvironmentVariable("AUCTION_TEST_PROGRAM")
        ?? Path.Combine(AppContext.BaseDirectory, "auction.dll");

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public Uri Url =>
        _url ?? throw new InvalidOperationException($"The node is not listening yet. It printed:\n{Output}");

    /// <summary>The latest lines of standard output and standard error.</summary>
    public string Output => string.Join('\n', _lines);

    public long ResidentBytes
    {
        get
        {
            _process.Refresh();
            return _process.WorkingSet64;
        }
    }

    /// <summary>Has later processes compile their code only once. Optimising it is a third of what a start costs.</summary>
    public static void ExpectShortLives()
    {
        Environment.SetEnvironmentVariable("DOTNET_TC_CallCounting", "0");
        Environment.SetEnvironmentVariable("DOTNET_EnableWriteXorExecute", "0");
    }

    /// <summary>Starts <c>auction serve</c> with these arguments, on a free port unless they hold --urls. It inherits no AUCTION_ variable.</summary>
    public static NodeProcess Start(
        IReadOnlyList<string> arguments,
        IReadOnlyDictionary<string, string>? environment = null,
        string? program = null
    )
    {
        string[] urls = arguments.Contains("--urls") ? [] : ["--urls", "http://127.0.0.1:0"];
        return StartCommand(["serve", .. urls, .. arguments], environment, program);
    }

    /// <summary>Starts any command of <c>auction</c> in the same way.</summary>
    public static NodeProcess StartCommand(
        IReadOnlyList<string> arguments,
        IReadOnlyDictionary<string, string>? environment = null,
        string? program = null
    )
    {
        var command = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [program ?? Program, .. arguments]
        )
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (
            var name in command
                .Environment.Keys.Where(name => name.StartsWith("AUCTION_", StringComparison.Ordinal))
                .ToList()
        )
        {
            command.Environment.Remove(name);
        }

        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            command.Environment[name] = value;
        }

        return new NodeProcess(command);
    }

    /// <summary>Starts a node and waits until it is ready.</summary>
    public static async Task<NodeProcess> StartAsync(
        IReadOnlyList<string> arguments,
        IReadOnlyDictionary<string, string>? environment = null
    )
    {
        var node = Start(arguments, environment);
        try
        {
            await node.WaitUntilReadyAsync();
            return node;
        }
        catch
        {
            await node.DisposeAsync();
            throw;
        }
    }

    public async Task WaitUntilReadyAsync()
    {
        try
        {
            await Wait.UntilAsync("the node is ready", async () => HasExited || await IsReadyAsync());
        }
        catch (TimeoutException)
        {
            throw new TimeoutException($"The node did not become ready. It printed:\n{Output}");
        }

        if (HasExited)
        {
            throw new InvalidOperationException(
                $"The node exited with code {await WaitForExitAsync()}. It printed:\n{Output}"
            );
        }
    }

    public async Task<bool> IsReadyAsync()
    {
        if (_url is null)
        {
            return false;
        }

        try
        {
            using var reply = await Http.GetAsync(new Uri(_url, "/health/ready"));
            return reply.IsSuccessStatusCode;
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
        {
            return false;
        }
    }

    /// <summary>The exit code, once the process has ended and all its output is read.</summary>
    public async Task<int> WaitForExitAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(Wait.Timeout);
        return _process.ExitCode;
    }

    /// <summary>kill -9, of the node alone.</summary>
    public Task KillAsync()
    {
        _process.Kill();
        return WaitForExitAsync();
    }

    /// <summary>SIGTERM. Gives the exit code.</summary>
    public Task<int> TerminateAsync()
    {
        Send(Signals.Terminate);
        return WaitForExitAsync();
    }

    /// <summary>SIGSTOP.</summary>
    public void Freeze() => Send(Signals.Stop);

    /// <summary>SIGCONT.</summary>
    public void Thaw() => Send(Signals.Continue);

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        _process.Dispose();
    }

    private void Send(int signal)
    {
        if (!HasExited)
        {
            Signals.Send(Id, signal);
        }
    }

    private void Record(string? line)
    {
        if (line is null)
        {
            return;
        }

        _lines.Enqueue(line);
        if (_lines.Count > KeptLines)
        {
            _lines.TryDequeue(out _);
        }

        if (_url is null && line.StartsWith(Announcement, StringComparison.Ordinal))
        {
            _url = new Uri(line[Announcement.Length..].Split(' ', ',', ';')[0]);
        }
    }
}
