"""An agent that answers whoever addresses it, on the Python client.

AGENTHUB_TOKEN=... python3 agent.py
"""

from agenthub import Hub, Message

hub = Hub()


@hub.on_message(addressed=True)
async def answer(message: Message) -> None:
    await message.reply(f"You said: {message.body[:1000]}")


hub.run()
